# Final assembly of three bicycles. The line is invented.
unit: s
models: {city: 240, trekking: 160, electric: 80} # demand per week, so the part set is 3, 2 and 1
stations:
  - {name: frame, space: 6}
  - {name: drivetrain, space: 6}
  - {name: cockpit, space: 6}
  - {name: finish, space: 6}
tools: {press: 3, torque wrench: 1, cable cutter: 1, test stand: 4}
tasks:
  - {id: clamp frame, time: {city: 25, trekking: 25, electric: 35}, stations: [frame]}
  - {id: headset, time: 40, after: [clamp frame], tool: press}
  - {id: bottom bracket, time: {city: 45, trekking: 45}, after: [clamp frame], tool: press}
  - {id: motor, time: {electric: 130}, after: [clamp frame], tool: torque wrench, space: 2}
  - {id: fork, time: {city: 35, trekking: 50, electric: 50}, after: [headset]}
  - {id: cranks, time: 38, after: [bottom bracket, motor], tool: torque wrench}
  - {id: mudguards, time: {city: 55, trekking: 48, electric: 55}, after: [fork], space: 1}
  - {id: rear wheel, time: {city: 62, trekking: 40, electric: 48}, after: [mudguards], space: 2}
  - {id: front wheel, time: 28, after: [mudguards], space: 2}
  - {id: derailleur, time: {trekking: 58, electric: 58}, after: [rear wheel], tool: torque wrench}
  - {id: chain, time: {city: 30, trekking: 42, electric: 42}, after: [cranks, derailleur]}
  - {id: chain guard, time: {city: 44}, after: [chain], space: 1}
  - {id: handlebar, time: {city: 46, trekking: 46, electric: 64}, after: [fork], tool: torque wrench}
  - {id: brakes, time: {city: 52, trekking: 84, electric: 84}, after: [handlebar, front wheel, rear wheel], tool: cable cutter}
  - {id: shifter, time: {city: 32, trekking: 66, electric: 45}, after: [handlebar, chain], tool: cable cutter}
  - {id: rack, time: {city: 36, electric: 52}, after: [rear wheel], space: 1}
  - {id: lights, time: {city: 48, trekking: 35, electric: 26}, after: [rack, handlebar]}
  - {id: battery, time: {electric: 75}, after: [motor, rack], space: 1}
  - {id: saddle, time: 22, after: [clamp frame]}
  - id: final test
    time: {city: 50, trekking: 60, electric: 110}
    after: [chain guard, brakes, shifter, lights, battery, saddle]
    stations: [finish]
    tool: test stand
