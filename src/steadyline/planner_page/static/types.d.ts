// What the server sends: see views/, grids/, day.py, reading.py and replay.py. Lists of times have an entry for each model.

interface Editor {
  revision: number;
  edits: number;
  search: Search | null;
  reading: Reading | null;
  version: Version | null;
  board: Board | null;
  keeping: Keeping | null;
  undo: string | null;
  redo: string | null;
  remark?: string;
}

interface Keeping {
  project: string | null;
  source: string | null;
  folder: string;
  hasWork: boolean;
  isResumed: boolean;
  trouble: string | null;
  table: string | null;
  changed: { project?: string; source?: string };
}

interface RecentLine {
  key: string;
  name: string;
  file: string;
  touched: number;
  hasWork: boolean;
}

interface Folder {
  path: string;
  parent: string | null;
  entries: { name: string; isFolder: boolean; changed: number }[];
  more: number;
  places: { name: string; path: string }[];
}

interface Version {
  changes: { subject: string; what: string; before: string; after: string }[];
  count: number;
  remark: string;
}

interface Search {
  doing: string;
  elapsed: number;
  seconds: number;
  best: number | null;
  isLoading: boolean;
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
  columns: { index: number; label: string; role: string; isNote: boolean; cells: string[] }[];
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
  overload: number | null;
  overloadReach: number;
  allowedOverload: number | null;
}

interface Task {
  id: string;
  description: string;
  machine: string;
  category: string;
  colour: string;
  after: string[];
  when: string[];
  notes: Record<string, string>;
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
  people: string[];
  overload: number | null;
  spread: Spread | null;
  isBottleneck: boolean;
  tasks: Task[];
}

interface Spread {
  low: number;
  high: number;
  worst: number;
  above: number;
}

interface Person {
  name: string;
  station: string | null;
  absent: boolean;
  pinned: boolean;
  soleSkills: string[];
}

interface Shift {
  length: string;
  breaks: string;
  availability: string;
  pieces: string;
}

interface Compromise {
  moves: number;
  places: number;
  perPiece: number;
  overload: number | null;
  isShown: boolean;
}

interface Board {
  name: string;
  file: string;
  scenario: string;
  today: string;
  scenarios: string[];
  unit: string;
  units: string[];
  takt: string;
  cv: string;
  maxMoves: number | null;
  hasTasks: boolean;
  maxMachines: string;
  limits: { name: string; most: string }[];
  drift: string;
  maxOverload: string;
  level: string;
  mostPartSets: string;
  launching: "chosen" | "random" | "fixed";
  shift: Shift;
  hasMachines: boolean;
  hasOptions: boolean;
  isPaced: boolean;
  people: Person[];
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
  otherChanges: string[];
  tradeOff: Compromise[];
}

interface Scenario {
  name: string;
  figures: Figures;
  isRough: boolean;
  gain: number;
  takt: string | null;
  demand: Record<string, string>;
  stations: number;
  efficiency: number | null;
  present: number | null;
  absent: string[];
  moves: number;
  peopleMoved: number | null;
  broken: number;
}

interface GridColumn {
  key: string;
  label: string;
  hint: string;
  isNumber: boolean;
  isReadOnly?: boolean;
}

interface GridContent {
  noun: string;
  columns: GridColumn[];
  rows: string[][];
  isFixed?: boolean;
  marked?: Set<number>;
}

interface DayFigures {
  breaches: number | null;
  overload: number | null;
  makespan: number | null;
}

interface Piece {
  id: string;
  model: string;
  options: string[];
  time: number;
  overloads: string[];
  breaches: string[];
}

// With an error, it has only the first four.
interface Day {
  file: string | null;
  columns: Record<string, string>;
  message: string;
  error: string | null;
  notes: string[];
  warnings: string[];
  hasRules: boolean;
  isAsListed: boolean;
  now: DayFigures;
  asListed: DayFigures;
  pieces: Piece[];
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
  | { kind: "stations" | Fact; text: string }
  | { kind: "limit"; name: string; text: string }
  | { kind: "shift"; part: keyof Shift; text: string }
  | { kind: "stand"; person: string; station?: string; other?: string }
  | { kind: "absent" | "pin_person"; person: string; holds: boolean }
  | { kind: "people"; has_people: boolean }
  | (GridChange & { grid: string })
  | { kind: "split"; task: string }
  | { kind: "notes"; header: string; name: string }
  | { kind: "copy_scenario"; name: string }
  | { kind: "rename_scenario"; scenario: string; name: string }
  | { kind: "adopt" | "remove_scenario"; scenario: string }
  | { kind: "move_piece"; source: number; position: string }
  | { kind: "day"; to: "own" | "as_listed" | "none" }
  | { kind: "day_column"; role: string; header: string };

type Fact =
  | "name"
  | "unit"
  | "takt"
  | "cv"
  | "max_machines"
  | "drift"
  | "max_overload"
  | "level"
  | "most_part_sets"
  | "launching";

type GridChange =
  | { kind: "cell" | "paste"; row: number; column: string; text: string }
  | { kind: "add_row"; row: number }
  | { kind: "remove_rows"; row: number; count: number };

type Child = Node | string | false | null | undefined;
