name: Türgriff
models: {A: 500, no: 250}
parallel: 2
takt: 20.5
max_moves: 1
stations:
  - {name: prep, space: 6, buffer: 1}
  - {name: 010, parallel: 3, transfer: 1.5}
  - {}
tools: {driver: 2}
tasks:
  - {id: 007, time: 12, description: "Gehäuse: =1+1", current: prep}
  - {id: 1.10, time: {A: 9, no: 0.1}, after: [007], tool: driver, current: gone}
  - {id: null, time: {no: 6.5}, after: [1.10], stations: [010, 3], space: 1}
sequence: [A, no, A]
