"""Mass ratios of the nitrogen reactions, in g per g."""

OXYGEN_PER_N_NITRIFIED = 4.57
OXYGEN_PER_N_DENITRIFIED = 2.86
# Alkalinity as CaCO₃
ALKALINITY_PER_N_NITRIFIED = 7.14
ALKALINITY_PER_N_DENITRIFIED = 3.57
# Nitrite accepts 1.71 g of oxygen demand per g N where nitrate accepts 2.86.
NITRITE_AS_NITRATE = 0.6
# g COD/g COD; Muller, Wentzel & Ekama, doi:10.4314/wsa.v30i5.5113
ANOXIC_YIELD = 0.54

N_PER_NH4CL = 14.007 / 53.49
COD_PER_ACETATE = 0.780
COD_PER_ACETATE_TRIHYDRATE = 0.470
