# The detection experiment of arXiv:2509.04055. The paper gives no link budget or prefix: those are our choice.
name: paper
ofdm: {subcarriers: 12672, fft_size: 12672}
cfar: {pfa: 1e-3, window: 100}
scene:
  target: {range_m: 120, rcs_m2: 0.1, swerling: 1}
  clutter: [{range_m: 170, rcs_m2: 500, swerling: 0}]
