# Two days of hourly prices, with a negative dip at noon of the second.
prices: [62, 55, 51, 50, 54, 68, 95, 128, 136, 112, 88, 71, 60, 56, 63, 79, 104, 141, 168, 152, 118,
  96, 83, 70, 58, 49, 44, 43, 47, 59, 81, 102, 94, 58, 21, -3, -12.5, -9, 6, 38, 77, 121, 149, 137,
  109, 90, 76, 64]
machines:
  - {ramp_up: 1, ramp_down: 1, power: {ramp_up: 2, ramp_down: 1, setup: 1, processing: 4, standby: 0.5}}
  - {ramp_up: 3, ramp_down: 2, power: {ramp_up: 9, ramp_down: 2, setup: 5, processing: 12, standby: 3}}
  - {ramp_up: 1, ramp_down: 1, power: {ramp_up: 3, ramp_down: 1, setup: 2, processing: 6, standby: 1.5}}
jobs:
  - name: shaft
    release: 0
    deadline: 24
    tasks:
      - {machine: 0, setup: 1, processing: 2}
      - {machine: 1, setup: 1, processing: 3}
      - {machine: 2, setup: 1, processing: 2}
  - name: gear
    release: 0
    deadline: 48
    tasks:
      - {machine: 2, setup: 1, processing: 3}
      - {machine: 1, setup: 2, processing: 4}
      - {machine: 2, setup: 0, processing: 2}
  - name: flange
    release: 6
    deadline: 40
    tasks:
      - {machine: 0, setup: 1, processing: 4}
      - {machine: 2, setup: 1, processing: 3}
  - name: hub
    release: 10
    deadline: 48
    tasks:
      - {machine: 1, setup: 1, processing: 3}
      - {machine: 0, setup: 2, processing: 3}
