sigma_level ~ cauchy(0, 0.5);
to_vector(z_level) ~ std_normal();
if (is_spatial) {
  sigma_shock ~ cauchy(0, 0.02);
  for (t in 1:P) {
    to_vector(z_shock[t]) ~ std_normal();
  }
}
if (has_neighbors) {
  target += sum(log(lambda_level)) + sum(log(lambda_shock));
}
if (C > 0) {
  sigma_covariate ~ cauchy(0, 0.05);
  z_covariate ~ std_normal();
}
