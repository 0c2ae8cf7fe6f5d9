"""The most that the product takes. Input past a limit is refused at once."""

MAX_TASKS = 20_000
MAX_MODELS = 1_000
MAX_TIMES = 1_000_000  # tasks x models
MAX_ARCS = 1_000_000
MAX_STATIONS = 1_000
MAX_K = 100
MAX_PLACES = 10_000  # that staffing may spread, and as many waiting places
MAX_BUFFER = 100
MAX_STAGES = 2_000  # stations and buffer stages together
MAX_PIECES = 1_000
DEFAULT_MAX_PIECES = 60
DEFAULT_PART_SETS = 3
MAX_SPACINGS = 100
MAX_OPTIONS = 500
MAX_CONDITIONS = 20  # in one task's `when`
MAX_ORDERED = 20_000  # pieces in an order list
MAX_DAY_PASSAGES = 4_000_000  # a day's pieces x places and waiting places
MAX_DAY_TICKS = 10**17  # its work, in units of its finest decimal
MAX_DRIFT = 1_000
MAX_GROUPS = 5_000  # of `together`, and of `apart`
MAX_GROUPED = 100_000  # tasks in all groups of one kind
MAX_LIMITS = 50  # names in `limits` and `uses`
MAX_NOTES = 50  # headers of the tasks' notes
MAX_SCENARIOS = 30
MAX_CV = 3
MAX_PEOPLE = 1_000
MAX_OWN_TIMES = 2_000_000  # people x tasks x models
MAX_PACE = 20  # and the least is one over it
MAX_CROSSINGS = 250_000  # stages x pieces, the size of one schedule
MAX_FILLING = 2_000_000  # places x stages of a line that is run first come, first served
MAX_CROSSINGS_TO_REPEAT = 5_000_000  # past these, such a line's cycle time is estimated
# Past any of these, `verify` neither confirms nor refuses a certificate.
MAX_CERTIFIED_TASKS, MAX_CERTIFIED_CAPACITY, MAX_CERTIFICATE_STEPS = 3_000, 10**15, 10**9
MAX_DEMAND = 10**12
MAX_NAME_LENGTH = 500

MAX_DECIMALS = 6
MAX_AMOUNT = 10**9  # one time, or one space
# A part set's work in units of its finest decimal. Compiled code may multiply it by millions and stay within 63 bits.
MAX_TOTAL_TICKS = 10**12

MAX_FILE_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20  # of a workbook or a Parquet file
MAX_NESTING = 20
MAX_VALUES = 3_000_000  # of a YAML file, once its aliases are expanded
MAX_CELLS = 1_500_000  # that hold something
MAX_CHARACTERS = 64_000_000  # of a file's texts, each counted as often as it is used
MAX_RAW_WORKBOOK_BYTES = 2**30  # unpacked, with its formatted empty cells
