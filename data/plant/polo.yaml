# A made-up sewing line for polo shirts, with its people as they stand today.
name: polo
unit: s
stations: 7
tasks:
  - {id: mark, time: 12, description: Mark the placket, current: "1"}
  - {id: placket, time: 31, after: [mark], machine: lockstitch, description: Sew the placket, current: "1"}
  - {id: box, time: 24, after: [placket], machine: lockstitch, description: Close the placket's box, current: "2"}
  - {id: label, time: 14, machine: lockstitch, description: Sew the label on the back, current: "2"}
  - {id: shoulder, time: 22, after: [box, label], machine: overlock, description: Join the shoulders, current: "3"}
  - {id: collar, time: 29, after: [shoulder], machine: overlock, description: Attach the collar, current: "3"}
  - {id: tape, time: 26, after: [collar], machine: lockstitch, description: Tape the neck, current: "4"}
  - {id: cuff, time: 18, machine: coverstitch, description: Hem the sleeves, current: "4"}
  - {id: sleeve, time: 33, after: [shoulder, cuff], machine: overlock, description: Set the sleeves, current: "5"}
  - {id: side, time: 30, after: [sleeve], machine: overlock, description: Close the sides, current: "5"}
  - {id: hem, time: 21, after: [side], machine: coverstitch, description: Hem the bottom, current: "6"}
  - {id: holes, time: 15, after: [box], machine: buttonhole, description: Make the buttonholes, current: "6"}
  - {id: buttons, time: 16, after: [holes], description: Sew the buttons on, current: "7"}
  - {id: trim, time: 19, after: [hem, tape, buttons], description: Trim and fold, current: "7"}
people:
  - {name: P1, pace: 0.9, skills: {overlock: 0, buttonhole: 0}, current: "1"}
  - {name: P2, skills: {lockstitch: 0.85, mark: 1, trim: 1}, current: "2"}
  - {name: P3, pace: 1, skills: {overlock: 1.1, coverstitch: 0, buttonhole: 0}, current: "3"}
  - {name: P4, pace: 0.95, skills: {overlock: 0.7, buttonhole: 0}, current: "4"}
  - {name: P5, skills: {overlock: 1.25, coverstitch: 1}, current: "5"}
  - {name: P6, pace: 0.8, skills: {lockstitch: 0, overlock: 0, buttonhole: 1}, current: "6"}
  - {name: P7, times: {mark: 14, buttons: 20, trim: 24}, current: "7"}
