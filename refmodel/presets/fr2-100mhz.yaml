# The defaults: a 100 MHz FR2 carrier, 792 subcarriers of 1024.
name: fr2-100mhz
