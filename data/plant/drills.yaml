# A made-up line for cordless drills, as it runs today. docs/rebalancing.md gives it a new takt.
name: drills
models: {Compact: 2, Hammer: 1}
unit: s
shift: {length: 480 min, breaks: 50 min, availability: 0.95, pieces: 380}
stations: [S1, S2, {name: S3, max_parallel: 1}, S4, S5, S6]
tasks:
  - {id: "10", description: Load the gear housing, time: 9, current: S1}
  - {id: "20", description: Press the spindle bearing, time: 14, after: ["10"], machine: press, current: S1}
  - {id: "30", description: Fit the spindle, time: 11, after: ["20"], current: S1}
  - {id: "40", description: Fit the hammer ratchet, time: {Hammer: 15}, after: ["30"], current: S1}
  - {id: "50", description: Set the planet gears, time: 17, after: ["30"], current: S1}
  - {id: "60", description: Grease the gears, time: 8, after: ["40", "50"], machine: grease gun, current: S2}
  - {id: "70", description: Close the gearbox, time: 13, after: ["60"], machine: driver, current: S2}
  - {id: "80", description: Press the pinion on the motor, time: 12, machine: press, current: S2}
  - {id: "90", description: Join motor and gearbox, time: 15, after: ["70", "80"], machine: driver, current: S2}
  - {id: "100", description: Prepare the switch, time: 10, current: S2}
  - {id: "110", description: Solder the motor leads, time: 22, after: ["90"], machine: soldering cell, stations: [S3], current: S3}
  - {id: "120", description: Connect the switch, time: 12, after: ["100", "110"], current: S3}
  - {id: "130", description: Fit the lamp, time: 9, after: ["100"], current: S3}
  - {id: "140", description: Fit the battery contacts, time: 14, after: ["100"], current: S3}
  - {id: "150", description: Lay the drive in the shell, time: 16, after: ["120"], current: S4}
  - {id: "160", description: Route the wires, time: 13, after: ["130", "140", "150"], current: S4}
  - {id: "170", description: Fit the speed selector, time: {Compact: 7, Hammer: 12}, after: ["150"], current: S4}
  - {id: "180", description: Close the shell, time: 21, after: ["160", "170"], machine: driver, current: S4}
  - {id: "190", description: Screw the chuck on, time: 14, after: ["70"], machine: driver, current: S5}
  - {id: "200", description: Fit the belt clip, time: 8, after: ["180"], current: S5}
  - {id: "210", description: Run the test, time: {Compact: 24, Hammer: 30}, after: ["180", "190"], machine: test rig, pinned: true, current: S5}
  - {id: "220", description: Label the drill, time: 7, after: ["180"], current: S5}
  - {id: "230", description: Fold the box, time: 11, current: S6}
  - {id: "240", description: Add battery and charger, time: 13, after: ["230"], current: S6}
  - {id: "250", description: Add the side handle, time: {Hammer: 9}, after: ["230"], current: S6}
  - {id: "260", description: Pack the drill, time: 12, after: ["200", "210", "220", "240", "250"], current: S6}
  - {id: "270", description: Seal the box, time: 10, after: ["260"], current: S6}
