package mpi

import (
	"fmt"
	"os"
	"strconv"
)

// launchers lists the variables in which launchers give the number of ranks, and this one's. mpirun
// comes first since it may itself run under srun. SLURM_NTASKS is not among them: it describes the
// allocation, and a plain process in a batch script has it too.
var launchers = []struct{ name, size, rank string }{
	{"mpirun", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
	{"mpirun or srun", "PMI_SIZE", "PMI_RANK"},
	{"srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
}

// Launched reports whether a launcher seems to have started this process. It needs no Start.
func Launched() bool {
	for _, launcher := range launchers {
		if os.Getenv(launcher.size) != "" {
			return true
		}
	}
	return os.Getenv("PMIX_RANK") != ""
}

// CheckLaunch returns an error if a launcher started several ranks of a build without MPI, each of
// which would do the whole calculation and write the same files.
func CheckLaunch() error {
	if Enabled {
		return nil
	}
	for _, launcher := range launchers {
		ranks, err := strconv.Atoi(os.Getenv(launcher.size))
		if err != nil {
			continue
		}
		// Of ranks launched from such a shell, all but the first are still refused.
		if ranks <= 1 || underSlurmShell() && os.Getenv(launcher.rank) == "0" {
			return nil
		}
		return fmt.Errorf("this binary was built without MPI, but %s started %d ranks of it (%s=%[2]d): "+
			"build it with `go build -tags mpi ./cmd/gcalb`, or start one process", launcher.name, ranks, launcher.size)
	}
	return nil
}

// underSlurmShell reports whether this process descends from the shell of `srun --pty`, whose
// variables it inherits although it is no task itself.
func underSlurmShell() bool {
	return os.Getenv("SLURM_PTY_PORT") != "" && os.Getenv("SLURM_TASK_PID") != strconv.Itoa(os.Getpid())
}
