vector<lower=0>[K] sigma_level;
vector<lower=0, upper=1>[has_neighbors] lambda_level;
matrix[A, K] z_level;
vector<lower=0>[is_spatial * P * K] sigma_shock;
vector<lower=0, upper=1>[has_neighbors * P] lambda_shock;
array[is_spatial * P] matrix[A, K] z_shock;
vector<lower=0>[C] sigma_covariate;
vector[C * K] z_covariate;
