// Package mpi joins the processes that mpirun or srun started.
//
// Built with -tags mpi it calls the system's MPI through cgo. Without the tag it has the same
// functions for a world of one rank, and needs no C.
package mpi

import "github.com/gcalb/gcalb/internal/comm"

var _ comm.Communicator = (*World)(nil)
