# A made-up plant that builds ride-on mowers to order, on a conveyor. docs/plant.md starts from it.
name: mowers
unit: s
takt: 100
drift: 0.25
models: {Garden: 3, Estate: 2}
options:
  collector: 0.5
  lights: 0.35
  cab: {Estate: 0.4}
spacing:
  - {options: [cab], at_most: 1, in: 4}
stations: [S1, S2, S3, S4, S5]
tasks:
  - {id: frame, time: 22, current: S1, pinned: true}
  - {id: front-axle, time: 26, after: [frame], current: S1}
  - {id: transaxle, time: {Garden: 30, Estate: 38}, after: [frame], current: S1}
  - {id: steering, time: 18, after: [front-axle], current: S1}
  - {id: engine, time: {Garden: 36, Estate: 44}, after: [transaxle], current: S2, pinned: true}
  - {id: drive-belt, time: 16, after: [engine], current: S2}
  - {id: tank, time: 14, after: [frame], current: S2}
  - {id: harness, time: 24, after: [engine], current: S2}
  - {id: deck, time: {Garden: 28, Estate: 36}, after: [drive-belt], current: S3}
  - {id: battery, time: 10, after: [harness], current: S3}
  - {id: chute, time: 26, after: [deck], when: [collector], current: S3}
  - {id: side-flap, time: 12, after: [deck], when: [not collector], current: S3}
  - {id: collector-frame, time: 30, after: [transaxle], when: [collector], current: S3}
  - {id: lamp-wiring, time: 20, after: [harness], when: [lights], current: S3}
  - {id: fenders, time: 24, after: [tank], current: S4}
  - {id: seat, time: 16, after: [fenders], current: S4}
  - {id: bonnet, time: 18, after: [battery], current: S4}
  - {id: lamps, time: 22, after: [lamp-wiring], when: [lights], current: S4}
  - {id: cab-mounts, time: 24, after: [frame], when: [cab], current: S4}
  - {id: cab, time: 46, after: [cab-mounts, seat], when: [cab], current: S4}
  - {id: roof-lamps, time: 14, after: [cab, lamp-wiring], when: [cab, lights], current: S4}
  - {id: wheels, time: 32, after: [steering, transaxle], current: S5}
  - {id: bag, time: 14, after: [collector-frame], when: [collector], current: S5}
  - {id: fluids, time: 18, after: [tank, engine], current: S5}
  - {id: test-run, time: 28, after: [wheels, fluids, battery, seat], current: S5, pinned: true}
