# CMA-ES: draws the tips anew from a normal distribution that learns from their ranks.
_target_: myco_lab.components.motion.covariance.CovarianceMotion
# The initial step size σ of CMA-ES, as a fraction of the new population's standard deviation.
first_step: 0.78
# Whether CMA-ES learns a full covariance matrix. If false, or above 100 dimensions, it learns only
# each coordinate's scale.
correlations: true
