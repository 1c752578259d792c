//go:build !mpi

package mpi

import (
	"fmt"
	"os"
	"strconv"

	"github.com/gcalb/gcalb/internal/comm"
)

// Enabled says whether this build links MPI.
const Enabled = false

// World is a process that runs alone.
type World struct{ comm.Single }

// launchers lists the variables in which launchers give the number of ranks. mpirun comes first
// since it may itself run under srun. SLURM_NTASKS is not among them: it describes the allocation,
// and a plain process in a batch script has it too.
var launchers = []struct{ name, variable string }{
	{"mpirun", "OMPI_COMM_WORLD_SIZE"},
	{"mpirun or srun", "PMI_SIZE"},
	{"srun", "SLURM_STEP_NUM_TASKS"},
}

// Start returns the world of one rank. It is an error if a launcher started several, each of
// which would do the whole calculation and write the same files.
func Start() (*World, error) {
	for _, launcher := range launchers {
		ranks, err := strconv.Atoi(os.Getenv(launcher.variable))
		if err != nil {
			continue
		}
		if ranks > 1 {
			return nil, fmt.Errorf("this binary was built without MPI, but %s started %d ranks of it (%s=%[2]d): "+
				"build it with `go build -tags mpi ./cmd/gcalb`, or start one process", launcher.name, ranks, launcher.variable)
		}
		break
	}
	return &World{}, nil
}

// NodeSize is 1.
func (*World) NodeSize() int { return 1 }

// Broadcast returns the data.
func (*World) Broadcast(data []byte) []byte { return data }

// Abort ends the process with the status.
func (*World) Abort(status int) { os.Exit(status) }

// Close does nothing.
func (*World) Close() {}
