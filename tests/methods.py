"""The elementwise methods of the distribution."""

OF_ANGLE = ["pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "score", "logpdf_grad"]
# Each method that broadcasts, with the arguments that come before mu and sigma.
LEADING = {
    **dict.fromkeys(OF_ANGLE, (2,)),
    **dict.fromkeys(["ppf", "isf", "interval", "circinterval"], (0.25,)),
    **dict.fromkeys(
        ["stats", "mean", "var", "std", "median", "entropy", "support"], ()
    ),
    **dict.fromkeys(["circmean", "circvar", "circstd", "fisher_info"], ()),
    "arc_prob": (3, 2),
    "moment": (5,),
    "trig_moment": (2,),
}
