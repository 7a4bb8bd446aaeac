vector[J] more_deaths = linspaced_vector(J, 0, J - 1);
array[N * X] int cell_age;
array[N * X] int cell_age_year;
array[N * K] int beta_component_year;
for (n in 1:N) {
  for (x in 1:X) {
    cell_age[(x - 1) * N + n] = x;
    cell_age_year[(x - 1) * N + n] = (x - 1) * T + year[n];
  }
  for (k in 1:K) {
    beta_component_year[(k - 1) * N + n] = (k - 1) * T + year[n];
  }
}
