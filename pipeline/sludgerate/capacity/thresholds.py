"""The thresholds of the daily capacity. Each is this program's own choice unless it names a source.

docs/plants.md gives the errors that were measured with them. The model's own are in fitting/fed_tank.py.
"""

# Sampling
STEPS_MIN = (5, 6, 10, 12, 15, 20)  # each divides an hour; denser readings are averaged to the first
LONGEST_INTERVAL_MIN = 22.0  # sparser readings miss the switches of the air
SPARSE_INTERVAL_MIN = 13.0  # at 20 min, the capacity of simulated plants came out a third too low
LONGEST_BRIDGED_GAP_MIN = 40.0  # in ammonium or DO, where they only set the conditions
HIGHEST_DO_ZERO_MG_L = 0.3  # a probe's lowest readings are its zero error, up to this

# What a day needs
FEWEST_HOURS = 6.0  # of usable readings
FEWEST_CYCLES = 2
LEAST_DO_SWING_MG_L = 0.25  # between its lowest and highest tenth
WIDEST_INTERVAL = 1.4  # the factor between the capacity and either end of its own 95% interval
LOW_AMMONIUM_MG_L = 1.0  # where nine tenths of a day lie below this, it explains a wide interval

# The interval
# What the log leaves open, each as one SD: factors on the half-saturation constants, and a sensor's zero.
K_NH4_DOUBT, K_DO_DOUBT = 1.25, 1.4
NH4_ZERO_DOUBT_MG_L = 0.04
# A lag that is not stated may be longer than it seems, which makes the capacity too low. The fit takes
# part of it for a delay, and misses more the sparser the readings are. One SD is the larger of these shares.
HIDDEN_LAG_OF_DELAY, HIDDEN_LAG_OF_STEP = 0.5, 0.45
# The relative SD of what the model leaves out, from simulated plants. Ammonium also goes into new cells,
# mostly while the air is on, which put its estimate about 15% too high.
MODEL_SD = {"no3": 0.04, "nh4": 0.14}
SD_PER_MIN_OF_STEP = 0.006  # further: sparse readings miss the peaks
WASHOUT_SD = 0.05  # further, where no inflow is logged to tell how nitrate is washed out
MOST_DAYS_FOR_CONSTANTS = 21  # spread over the log; more take longer, and change little

# The cross-check: ammonium's estimate over nitrate's. Simulated plants gave 1.1 to 1.4.
AGREEING_RATIO = (0.85, 1.5)
STRAY_DAY_FACTOR = 1.35  # by which a day's ratio may leave the log's before a sensor is suspected
LEAST_NITRATE_SHARE = 0.75  # of the days that ammonium gives, for nitrate to give the capacity
FEED_FOLLOWS_AIR = 0.3  # the correlation of their quick changes

# Weather. The dry-weather flow is a low percentile of the days around, as in sewer design.
WEATHER_DAYS = 30  # on either side
DRY_PERCENTILE = 25
WET_FLOW_RATIO = 1.4  # a day's mean flow over the dry-weather flow
STORM_FLOW_RATIO = 2.0
WET_SOLIDS_RATIO = 0.94  # without a flow: a day's mean solids over the level on both sides of it
STORM_SOLIDS_RATIO = 0.8
SOLIDS_PROBE_MIN = 120.0  # sparser values are the laboratory's, whose scatter would pass for dips
SOLIDS_DAYS = 7  # on either side

# Losses
ALARM_RATIO = 0.75  # a quarter of the specific capacity is lost
LEVEL_DAYS = 3  # dry days whose median is a level
WEEK_DAYS = 7
REFERENCE_DAYS = 28  # a level is set against the best week of so many days before it
LOSS_ERRORS = 3.0  # standard errors by which a loss must stand out from the scatter
LEAST_SCATTER = 0.03  # relative SD of days; a few can agree by luck
GRADUAL_SHARE = 0.4  # of a loss; where the days before its date show more, it came gradually
CONFIRMING_SHARE = 1 / 3  # of a loss, which ammonium must show as well

# The last week against those before
USUAL_DAYS = 56
USUAL_RATIO = 0.9  # a smaller difference is within the error of θ and of the solids
