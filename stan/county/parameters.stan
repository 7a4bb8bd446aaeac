array[S] matrix[K, T] mu;
vector<lower=0>[K] sigma_mu;
vector<lower=0>[T * K] sigma_beta;
vector<lower=0>[X] sigma_u;
vector<lower=-1, upper=1>[(S - 1) * T * X] rho;   // uniform, which is LKJ(1)
array[S] vector[N * K] z_beta;
array[S] vector[N * X] z_u;
