/**
 * Standard normal deviations e, for values mean + sd .* e of which the data say roughly
 * `guess`, with precision `weight`.
 *
 * If that were all the data said, the posterior of z would be standard normal. So the
 * parameterisation is non-centred where the weight is small and centred where it is large.
 * Adds the prior of e and the Jacobian, so no guess or weight changes the posterior.
 */
vector guided_normal_lp(vector z, vector mean, vector sd, vector guess, vector weight) {
  vector[rows(z)] pull = sd .* weight;
  vector[rows(z)] width = inv_sqrt(1 + sd .* pull);
  vector[rows(z)] e = width .* (z + width .* pull .* (guess - mean));
  target += sum(log(width)) - 0.5 * dot_self(e);
  return e;
}
