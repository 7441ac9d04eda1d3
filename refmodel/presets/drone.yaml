# One base station that looks for drones. Lines marked 3GPP follow its study TR 38.765, and the drone's cross-section
# TR 38.901. All else is our own choice; docs/blocks/radar.md gives the reasons.
name: drone
ofdm: {subcarriers: 3276, fft_size: 4096, spacing_khz: 30, prefix: 288}  # 3GPP: 100 MHz. Ours: no long prefix
fft: {width: 26}
constellation: {kurtosis: null, noise_gain_db: 0.8}
demapper: {snr_range_db: [-6, 24]}
radar: {filter: reciprocal, window: chebyshev, sidelobe_db: 65}
doppler: {symbols: 64, stride: 7, range_bins: 288}
cfar: {variant: os, pfa: 1e-6, window: 32, guard: 3, doppler_window: 24}
scene:
  carrier_ghz: 4.9            # 3GPP
  tx_power_dbm: 37            # 3GPP
  self_interference_dbm: -28  # 3GPP: 65 dB of isolation
  tx_evm_db: -40
  tx_gain_dbi: 17
  rx_gain_dbi: 17
  noise_figure_db: 5
  delays: fractional
  # 3GPP: a small drone has -12.81 dBsm, and flies at up to 50 m/s. At 300 m its echo is 70 dB below the leakage.
  target: {range_m: 300, velocity_mps: 21, rcs_m2: 0.0524, swerling: 0}
  clutter:
    - {range_m: 45, velocity_mps: -12, rcs_m2: 0.0524}  # three more drones
    - {range_m: 150, velocity_mps: 50, rcs_m2: 0.0524}
    - {range_m: 230, velocity_mps: -37, rcs_m2: 0.0524}
    - {range_m: 90, rcs_m2: 300}                        # and three buildings
    - {range_m: 170, rcs_m2: 500}
    - {range_m: 280, rcs_m2: 1000}
