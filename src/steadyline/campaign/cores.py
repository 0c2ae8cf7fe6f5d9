from steadyline.native.cores import usable_cores as usable_cores
