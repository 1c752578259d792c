//go:build !mpi

package mpi

import (
	"os"
	"strconv"
	"strings"
	"testing"
)

func TestSeveralRanksAreRefused(t *testing.T) {
	const shell = "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=4000 SLURM_PROCID=0 SLURM_TASK_PID=0 "
	for _, test := range []struct {
		name, environment string
		refused           bool
	}{
		{"no launcher", "", false},
		{"Open MPI, one rank", "OMPI_COMM_WORLD_SIZE=1", false},
		{"Open MPI", "OMPI_COMM_WORLD_SIZE=2", true},
		{"MPICH", "PMI_SIZE=4", true},
		{"srun", "SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=8", true},
		{"srun, one task", "SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=1", false},
		{"one rank under mpirun under srun", "OMPI_COMM_WORLD_SIZE=1 SLURM_STEP_NUM_TASKS=2", false},
		{"in the shell of srun --pty", shell, false},
		{"the same with PMI", shell + "PMI_SIZE=4 PMI_RANK=0", false},
		{"a task started from that shell", shell + "SLURM_TASK_PID=" + strconv.Itoa(os.Getpid()), true},
		{"a second rank started from that shell", shell + "OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1", true},
		{"batch script", "SLURM_NTASKS=8 SLURM_PROCID=0", false},
		{"job array", "SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_COUNT=10", false},
	} {
		t.Run(test.name, func(t *testing.T) {
			for _, launcher := range launchers {
				t.Setenv(launcher.size, "")
			}
			t.Setenv("SLURM_PTY_PORT", "")
			for setting := range strings.FieldsSeq(test.environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			err := CheckLaunch()
			switch {
			case test.refused && (err == nil || !strings.Contains(err.Error(), "-tags mpi")):
				t.Errorf("got error %v, want one that says how to build with MPI", err)
			case !test.refused && err != nil:
				t.Errorf("refused: %v", err)
			}
		})
	}
}
