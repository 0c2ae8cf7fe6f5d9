// What the server sends: see view.py, reading.py and replay.py. Lists of times have an entry for each model.

interface Editor {
  revision: number;
  edits: number;
  search: Search | null;
  reading: Reading | null;
  board: Board | null;
  undo: string | null;
  redo: string | null;
}

interface Search {
  doing: string;
  elapsed: number;
  seconds: number;
  best: number | null;
  isStopping: boolean;
}

interface Message {
  text: string;
  kind: string;
  offers: { option: string; value: string; label: string }[];
}

interface Reading {
  name: string;
  error: Message | null;
  warnings: Message[];
  notes: string[];
  columns: { index: number; label: string; role: string; cells: string[] }[];
  roles: string[];
  roleNames: Record<string, string>;
  sheets: string[];
  sheet: string;
  decimal: string;
  keepOrder: string;
}

interface Shares {
  working: number;
  blocked: number;
  starved: number;
}

interface Figures extends Shares {
  perPiece: number;
  reach: number;
  perPartSet: number;
  pieces: number;
  perHour: number | null;
  perShift: number | null;
  places: number;
  takt: "kept" | "missed" | "close" | null;
  missedBy: string | null;
}

interface Task {
  id: string;
  description: string;
  machine: string;
  category: string;
  colour: string;
  after: string[];
  when: string[];
  pinned: boolean;
  mean: number;
  times: number[];
}

interface Station extends Shares {
  name: string;
  places: number;
  buffer: number;
  mean: number;
  times: number[];
  worst: number;
  machines: string[];
  isBottleneck: boolean;
  tasks: Task[];
}

interface Board {
  name: string;
  file: string;
  unit: string;
  units: string[];
  takt: string;
  cv: string;
  maxMoves: number | null;
  hasTasks: boolean;
  maxMachines: string;
  hasMachines: boolean;
  models: { name: string; mark: string }[];
  demand: { name: string; pieces: number; typed: string }[];
  order: number[] | null;
  partSets: number;
  mixNote: string;
  categories: { name: string; colour: string }[];
  stations: Station[];
  broken: { rule: string; message: string; tasks: string[] }[];
  now: Figures;
  start: Figures;
  isStart: boolean;
  isRough: boolean;
  gain: number;
  message: string;
  moves: { task: string; description: string; source: string; target: string }[] | null;
  isReordered: boolean;
  tradeOff: { moves: number; perPiece: number; isShown: boolean }[];
}

interface Stay {
  piece: number;
  station: number;
  isBuffer: boolean;
  seat: number;
  enter: number;
  done: number;
  leave: number;
}

interface Replay {
  begin: number;
  end: number;
  models: number[];
  stays: Stay[];
}

type Edit =
  | { kind: "move"; task: string; station: string }
  | { kind: "pin"; task: string; pinned: boolean }
  | { kind: "places" | "buffer"; station: string; count: number }
  | { kind: "insert"; after: string }
  | { kind: "remove"; station: string }
  | { kind: "reorder"; source: number; target: number }
  | { kind: "even"; part_sets: number }
  | { kind: "part_sets"; count: number }
  | { kind: "demand"; model: string; text: string }
  | { kind: "stations" | "takt" | "cv" | "unit" | "max_machines"; text: string };

type Child = Node | string | false | null | undefined;
