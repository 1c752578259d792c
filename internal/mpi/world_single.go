//go:build !mpi

package mpi

import (
	"os"

	"github.com/gcalb/gcalb/internal/comm"
)

// Enabled says whether this build links MPI.
const Enabled = false

// World is a process that runs alone.
type World struct{ comm.Single }

// Start returns the world of one rank.
func Start() (*World, error) { return &World{}, nil }

// SumOverNode leaves the values as they are.
func (*World) SumOverNode([]float64) {}

// NodeSize is 1.
func (*World) NodeSize() int { return 1 }

// Broadcast returns the data.
func (*World) Broadcast(data []byte) []byte { return data }

// Abort ends the process with the status.
func (*World) Abort(status int) { os.Exit(status) }

// Close does nothing.
func (*World) Close() {}
