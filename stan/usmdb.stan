// The county model of the US Mortality DataBase protocol. docs/county-model.md has the maths.
functions {
  #include functions/guided_normal.stan
}
data {
  #include county/data.stan
}
transformed data {
  #include county/indices.stan
}
parameters {
  #include county/parameters.stan
}
transformed parameters {
  array[S] vector[N * K] means;
  for (s in 1:S) {
    means[s] = to_vector(mu[s]')[beta_component_year];
  }
  #include county/rates.stan
}
model {
  #include county/density.stan
  sigma_beta ~ normal(0, 1);
  sigma_u ~ normal(0, 0.25);
}
