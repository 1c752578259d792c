//go:build !mpi

package mpi

import (
	"strings"
	"testing"
)

func TestStartRefusesSeveralRanks(t *testing.T) {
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
		{"batch script", "SLURM_NTASKS=8 SLURM_PROCID=0", false},
		{"job array", "SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_COUNT=10", false},
	} {
		t.Run(test.name, func(t *testing.T) {
			for _, launcher := range launchers {
				t.Setenv(launcher.variable, "")
			}
			for setting := range strings.FieldsSeq(test.environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			world, err := Start()
			switch {
			case test.refused && (err == nil || !strings.Contains(err.Error(), "-tags mpi")):
				t.Errorf("got error %v, want one that says how to build with MPI", err)
			case !test.refused && (err != nil || world.Size() != 1):
				t.Errorf("got %v, %v, want a world of one rank", world, err)
			}
		})
	}
}
