"""Every threshold by which signals are cleaned, phases found, stages named and rates graded.

Each has its unit in its name or its comment, and its origin in brackets: a source, or

- [simulated]: chosen on simulated logs with known rates, such as those of `benchmarks/accuracy.py`;
- [measured]: chosen on the measured logs of docs/validation.md;
- [convention]: a round value that the results are not sensitive to.

"SD" is the signal's noise: the standard deviation of a sample about the line through its neighbours.
"""

from typing import NamedTuple


class Limits(NamedTuple):
    """Beyond the first a rate is fair, and beyond the second poor."""

    fair: float
    poor: float


# --- Sampling
# Electrodes answer in about a minute, so faster samples are averaged over this long. [convention]
BIN_MIN = 0.5
# Samples the first time apart do not show an electrode settling, and the second not its lag. [simulated]
SPARSE_INTERVAL_MIN, LAG_UNSEEN_INTERVAL_MIN = 2.5, 8.0
# A sparse record with fewer samples was taken by hand, and cannot show its own noise well. [convention]
FEW_SAMPLES = 40
# How many samples the whole record's noise counts for in one phase; fewer where they are sparse. [simulated]
NOISE_WEIGHT, SPARSE_NOISE_WEIGHT = 10.0, 2.0
# The noise of a laboratory assay, as a share of the highest value: at least and at most. [measured]
ASSAY_NOISE_SHARE = (0.006, 0.015)
# Correlated noise can be this many times what neighbouring samples show of it. [simulated]
SMOOTH_NOISE_FACTOR = 1.3
# An interval is a gap if it is over so many minutes, and so many times those around it. [measured]
LONG_GAP_MIN, LONG_GAP_INTERVALS = 10.0, 4.5
# Samples that a line needs. [convention]
FEWEST_SAMPLES = 3

# --- Analysers
# They give a new value every 2 to 20 min; a longer hold is a plateau. [convention]
LONGEST_HOLD_MIN = 30.0
# A staircase has at least this many regular risers, with this many samples on their steps. Their spacing is
# the period to within the given share, or one sample. [simulated]
FEWEST_RISERS, FEWEST_STEPPED_SAMPLES, HOLD_JITTER_SHARE = 3, 14, 0.25
# A riser takes at most this share of the period. A damped signal has slower ones. [simulated]
LONGEST_RISER_SHARE = 0.6
# A tread drifts by under this share of a riser, and a riser is so many times the flicker beyond the smallest
# that counts. [simulated]
TREAD_DRIFT_SHARE, RISER_FLICKERS = 0.25, 2.5
# Its risers carry at least this share of the signal's movement. [simulated]
STEPPED_SHARE = 0.5

# --- Held values [simulated]
# The chance of a repeat is about this times the rounding step over the noise.
REPEAT_CHANCE_FACTOR = 0.6
# Runs say nothing where a repeat has more than the first chance, or repeats exceed the second share.
COMMON_REPEAT_CHANCE, COMMON_REPEAT_SHARE = 0.4, 0.3
# A run is held if its chance in the whole record is under this.
HELD_CHANCE = 0.01
# A signal catches up if it jumps by so many rounding steps plus SD, and so many times its next move.
CATCH_UP_STEPS, CATCH_UP_SD, CATCH_UP_RATIO = 2.5, 2.0, 2.2

# --- Spikes and steps [simulated]
# A sample is suspect this far from the running median, and a spike this far from every nearby line, SD.
SUSPECT_SD, SPIKE_SD = 5.0, 6.0
# A line's reach is uncertain by this share of its slope: within the record, and at its ends.
SLOPE_DOUBT, SLOPE_DOUBT_AT_END = 0.5, 6.0
# A step exceeds its neighbours' slopes by the first, lasts by the second, and settles to the third, SD.
STEP_SD, LASTING_STEP_SD, SETTLED_SD = 7.0, 4.0, 5.0
LONGEST_SETTLING_SAMPLES = 12
# An electrode is noisier at high readings, so a step is judged by the noise of this many samples around it.
NOISE_SAMPLES = 21
# Between sparse samples a whole slope can hide, so a step is this many times as steep as its neighbours.
SPARSE_STEP_RATIO = 3.0
# A jump away and back within this time is a burst of spikes, if the smaller is this share of the larger.
LONGEST_BURST_MIN, BURST_RETURN_SHARE = 6.0, 0.3

# --- Air and oxygen
# A blower that stops for less than this has tripped or is being switched over. [measured]
SHORTEST_PHASE_MIN = 2.5
# Oxygen that lasts no longer than this, and under this share of the usual phase, comes from mixing or
# filling, unless nitrate rises in it. [convention]
LONGEST_BLIP_MIN, BLIP_SHARE = 10.0, 0.15
# Oxygen probes read up to about this with no oxygen there. [measured]
DO_ZERO_ERROR_MG_L = 0.25
# The level under air of oxygen that is really in mg/L. [measured; saturation is 14.6 at 0 °C]
POSSIBLE_DO_MG_L = (0.15, 20.0)
# The low level is "off" under this share of the high one, and a switch this share of the way up. [measured]
OFF_SHARE = 0.2
# Two levels are distinct if they lie this many times the low one's scatter apart. [measured]
DISTINCT_LEVELS_SD = 6.0
# Otsu's logarithm starts this share of the range below the lowest reading. [measured]
LOG_OFFSET_SHARE = 0.03
# Air or oxygen gives the phases if it covers this share of the record, and nitrite counts if it covers
# the second share. [convention]
AIR_COVERAGE, NITRITE_COVERAGE = 0.6, 0.9
# Nitrate disagrees with the air if this share of its rises and falls is out of step. [measured]
OUT_OF_STEP_SHARE = 0.3

# --- Rises and falls
# Slower than this is drift. [under the lowest endogenous rate of literature.csv at 1 g VSS/L]
DRIFT_MG_L_H = 0.08
# Ion-selective electrodes wander by up to about this much in a few hours. [measured]
DRIFT_MG_L = 1.0
# A segment moves if it changes by the first, SD, and its slope exceeds the second, in standard errors;
# or whatever its error, if it changes by the third, SD. [simulated]
MOVES_SD, MOVES_ERRORS, PLAINLY_MOVES_SD = 3.0, 4.0, 12.0
# With fewer degrees of freedom, Student's test at this level decides instead. [simulated]
FEW_DEGREES_OF_FREEDOM, FEW_SAMPLES_CONFIDENCE = 12, 0.9995
# A change that no method's noise gives; between hand samples, it is also this share of the highest
# and so many SD, or else the second share. [simulated]
PLAIN_CHANGE_MG_L, PLAIN_SHARE, PLAIN_SD, SURE_SHARE = 2.0, 0.3, 7.0, 0.6
# The smallest change that has a rate, and that makes a phase of dense samples, SD. [simulated]
SMALLEST_CHANGE_SD, SMALLEST_DENSE_PHASE_SD = 5.0, 10.0
# As shares of the log's usual rise or fall: the smallest one, and the smallest dose. [measured]
SMALLEST_SHARE_OF_USUAL, SMALLEST_DOSE_SHARE = 0.12, 0.3
# A rise or fall has begun where it reaches this share of its main slope. [simulated]
BEGUN_SHARE = 0.25
# A rise that is over this soon is a dose being pumped in and mixed. [measured]
LONGEST_DOSE_MIN = 6.0
# What follows a dose is the electrode settling, if it is under this share of the dose. [measured]
SETTLING_SHARE = 0.4
# A fall begins anew after a pause of this long, and so many times as long as it had lasted. [convention]
PAUSE_MIN, PAUSE_RATIO = 60.0, 1.5
# A dose restores at least the first share of a fall, from within the second share of its end. [measured]
REFILLED_SHARE, SPENT_SHARE = 0.5, 0.2
# A dose starts a cycle if the phase has this share of the last fall's time left. [measured]
ROOM_AFTER_DOSE_SHARE = 0.4
# Oxygen is used up this soon after the air stops. Nitrate that stays level for longer, to within this
# share of its rise, is still aerated, with no ammonium left. [simulated]
OXYGEN_GONE_MIN, LEVEL_SHARE = 6.0, 0.15
# A signal follows the load if it comes back by this share of its main change within a phase. [measured]
SWING_SHARE = 0.5
# A daily swing: rises and falls last longer than this, and the first fifth of a fall runs at under this
# share of its steepest fifth. A sine has 0.31 and a straight line 1. [measured]
DAILY_SWING_MIN, ROUNDED_TURN_SHARE = 180.0, 0.7
# Peaks at one time of day need not be round: on a 24-hour dial, their mean vector is this long. [measured]
SAME_TIME_OF_DAY = 0.6

# --- Feeds
# Ammonium is fed while it climbs at over this share of its steepest slope. [simulated]
FEEDING_SHARE = 0.3
# A feed raises ammonium by at least this much, within this time. [convention]
SMALLEST_FEED_MG_L, LONGEST_FEED_MIN = 1.5, 30.0
# A stage that ends within so many lags of a feed is only the end of the fall during it, and a feed's
# readily biodegradable COD outlasts it by about so many minutes. [simulated with ASM1]
AFTER_FEED_LAGS, AFTER_FEED_MIN = 4.0, 4.0
# Nor is one that starts as soon a rate, if its standard error is over this share. [simulated with ASM1]
AFTER_FEED_ERROR_SHARE = 0.12
# The readily biodegradable COD of a feed of wastewater is gone within this time. [simulated with ASM1]
FEED_CARBON_MIN = 30.0
# A tank is fed continuously if ammonium climbs without air at this share of its fall under air. In a
# batch, ammonification gives under 0.1. [measured]
CONTINUOUS_FEED_SHARE = 0.2
# Or if it cycles this often for this long, and no dose is seen. [convention]
CONTINUOUS_FEED_CYCLES_A_DAY, CONTINUOUS_FEED_DAYS = 3.0, 1.0

# --- Nitrite
# Anammox takes 1.32 g of nitrite-N for each g of ammonium-N. Denitrifiers beside it raise that, and may take
# up nitrate, but here by less than this share of the nitrite. [Strous et al. 1998; the limits: convention]
ANAMMOX_NITRITE_RATIO, ANAMMOX_NITRATE_SHARE = (0.7, 2.5), 0.25

# --- The kinetic fit
# The electrode has settled after this many of its lags. [95% of a step]
SETTLED_LAGS = 3.0
# It starts this long before the phase, or two samples, so that the electrode's lag shows. [simulated]
LEAD_IN_MIN, LEAD_IN_INTERVALS = 8.0, 2.1
# The half-saturation constant before the data are seen, and the SD of its logarithm.
# [ASM1 has 0.5 for nitrate and 1 for ammonium; straight lines need less]
USUAL_HALF_SATURATION_MG_L, HALF_SATURATION_LOG_SD = 0.2, 1.5
# Hand samples seldom show a bend, and one that is only assumed would cost a window its last sample.
# [simulated]
HAND_HALF_SATURATION_MG_L = 0.05
# As shares of the price of a turn: a pool that the other cycles have, and among hand samples a wrong first
# sample or a slow start. [simulated]
EXPECTED_POOL_PRICE, HAND_START_PRICE = 0.4, 0.7
# Readings that end under this share of the first have plainly run out. [convention]
RAN_OUT_SHARE = 0.03
# An electrode's lag before the data are seen, and the SD of its logarithm. [simulated]
USUAL_LAG_MIN, LAG_LOG_SD = 1.0, 0.35
# The SD of the share of its response that is slow, which is taken as nil until the data show it. [simulated]
SLOW_SHARE_SD = 0.07
# A stated lag is doubted if it is so many times the one that the first samples show, and fits them worse by
# this much in χ². [simulated]
LAG_CHECK_SAMPLES, WRONG_LAG_RATIO, WRONG_LAG_CHI_SQUARE = 500, 2.0, 20.0
# So many cycles on each side are "other cycles", since a long log follows the seasons. [convention]
NEIGHBOURS = 5

# --- Stages
# A stage lasts at least this long and until the electrode has settled, and is so many times as fast as the
# next. [simulated with ASM1]
SHORTEST_STAGE_MIN, STAGE_RATIO = 1.5, 1.35
# Two stages that are under the first ratio apart are one that bends, unless both last the given time
# and neither the second ratio as long as the other. [simulated with ASM1]
BEND_RATIO, LONG_STAGE_MIN, BEND_DURATION_RATIO = 2.0, 15.0, 5.0
# Among hand samples, two stages that are under BEND_RATIO apart need the first number of samples each. Others
# need the second, unless one line plainly misses them. [simulated]
LONG_STAGE_SAMPLES, SHOWN_STAGE_SAMPLES = 8, 4
# A fall of a few samples is a jump if nitrate had hardly moved for so many times as long. [convention]
JUMP_WAIT_RATIO = 3.0
# A slower start belongs to the steepest stage if it is within this ratio. [simulated]
ONSET_RATIO = 1.15
# A rate's window is where the model's rate is within this share of that in mid-stage. [simulated with ASM1]
WINDOW_TOLERANCE = 0.11
# Rates differ by more than an electrode's wander if they are this many standard errors apart. [measured]
PLAINLY_DIFFERENT_ERRORS = 5.0
# Readings are straight if they lie within this share of their change from a line (RMS). [simulated]
STRAIGHT_SHARE = 0.012
# A window is widened to this many samples where its stage has them. [simulated]
WINDOW_SAMPLES = 5
# A window of up to this many samples may gain or lose one, to follow the model's rate. [simulated]
SHORT_WINDOW_SAMPLES = 20
# Two samples make a slope only if they are this far apart, as hand samples are. [convention]
TWO_SAMPLES_FROM_MIN = 4.0
# A slope is clear if it is this many standard errors from zero. [convention]
CLEAR_ERRORS = 3.0
# Below this, nitrate has run out: it limits the rate, and an electrode's zero is no surer. [2 K_NO of ASM1]
RAN_OUT_MG_L = 1.0
# Nitrate dropped unmeasured if it lay this far above the first line just before it, SD. [simulated]
QUICK_DROP_SD = 6.0
# A first stage of two hand samples is only a high first sample if the second is within this share of the
# next line. [simulated]
HIGH_FIRST_SHARE = 0.1
# A slow start is remarked on if it lasts this long, and a record that is under way for as long before
# nitrate falls has seen the fall begin. [convention]
SLOW_START_MIN = 10.0
# A stage is like that of other cycles within this ratio. [convention]
ALIKE_RATIO = 1.5

# --- Intervals and grades
# A rate sags within a window that still looks straight. The interval allows for that with this SD, as a
# share of the rate; but for at most so many standard errors, where a sag would have shown. [simulated]
SAG_SHARE, SAG_ERRORS = 0.007, 2.5
# A stated feed's share and timing leave its dilution uncertain by this share (SD). [simulated with ASM1]
DILUTION_ERROR_SHARE = 0.1
# Curved: the model's rate strays by this share (RMS) within the window, or a phase's one window holds less
# than the second share of the phase's change. [simulated]
CURVED_SHARE, WINDOW_CHANGE_SHARE = 0.1, 0.55
# A line misses its points if they lie so many SD from it (RMS), and this share of its change. Two equal
# stages, one twice as fast as the other, give 0.05. [simulated]
MISSED_SD, MISSED_SHARE = 2.5, 0.05
# A jump that was taken out of a window is remarked on if it is this large, SD. [convention]
NOTED_STEP_SD = 5.0
# With a standard error over this share, a halving of the slope midway could go unnoticed. With fewer
# samples than these, it then often has. [simulated]
BLEND_ERROR_SHARE, BLEND_SAMPLES = 0.055, 10
SAMPLES = Limits(6, 4)  # [simulated]
DURATION_IN_LAGS = Limits(5, 3)  # [simulated]
INTERVAL_SHARE = Limits(0.2, 0.4)  # half-width over rate [convention]
UNLIKE_RATIO = Limits(1.8, 2.5)  # to the median of the other cycles [convention]
# Three times and once the half-saturation constant: a quarter and half of the rate is lost. [K_N of 0.74
# mg N/L in the course's handout; 0.3 for nitrate]
LOWEST_AMMONIUM_MG_L = Limits(2.2, 0.73)
LOWEST_NITRATE_MG_L = Limits(0.9, 0.3)
# The conditions for a maximum rate. [fair: the course's handout; poor: convention]
LOWEST_AEROBIC_DO_MG_L = Limits(4.0, 1.0)
HIGHEST_ANOXIC_DO_MG_L = Limits(0.2, 0.5)
LOWEST_PH, HIGHEST_PH = Limits(7.0, 6.3), Limits(8.0, 8.7)
LOWEST_BALANCE, HIGHEST_BALANCE = Limits(0.75, 0.5), Limits(1.25, 2.0)  # Nr/AUR [convention]
# A warning is given if this share of a signal's samples is excluded. [convention]
MANY_EXCLUDED_SHARE = 0.15
