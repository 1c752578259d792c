package main

import (
	"context"
	"errors"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/scf"
	"github.com/gcalb/gcalb/validation"
)

// The exit statuses.
const (
	statusDone    = 0
	statusFailure = 1
	// statusRefused is for a request that cannot be met as it stands: a bad deck or bad usage.
	statusRefused      = 2
	statusNotConverged = 3
	statusInterrupted  = 130
)

// statusError is an error that names its exit status.
type statusError struct {
	error
	status int
	// agreed says that every rank has this error, so that all can end in good order.
	agreed bool
}

func refused(err error) error { return &statusError{error: err, status: statusRefused} }

func statusOf(err error) int {
	if named, ok := errors.AsType[*statusError](err); ok {
		return named.status
	}
	switch {
	case err == nil:
		return statusDone
	case errors.Is(err, context.Canceled):
		return statusInterrupted
	case is[*inputs.Error](err), is[*scf.SettingError](err), is[*validation.PlanError](err):
		return statusRefused
	}
	return statusFailure
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}
