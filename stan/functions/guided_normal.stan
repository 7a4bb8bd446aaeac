/**
 * Standard normal deviations e, for values mean + sd .* e of which the data say roughly
 * `guess`, with precision `weight`.
 *
 * If that were all the data said, the posterior of z would be standard normal. So the
 * parameterisation is non-centred where the weight is small and centred where it is large.
 */
vector guided_normal(vector z, vector mean, vector sd, vector guess, vector weight) {
  vector[rows(z)] pull = sd .* weight;
  vector[rows(z)] width = inv_sqrt(1 + sd .* pull);
  return width .* (z + width .* pull .* (guess - mean));
}

/**
 * The log prior of the z behind those deviations. It includes the Jacobian, so no guess or
 * weight changes the posterior.
 */
real guided_log_prior(vector e, vector sd, vector weight) {
  return -0.5 * (dot_self(e) + sum(log(1 + square(sd) .* weight)));
}
