package validation

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/gcalb/gcalb/internal/comm"
	"github.com/gcalb/gcalb/scf"
)

// Options connect Scan and Validate to their caller. All may be zero.
type Options struct {
	// Check sees every resolved problem, the references included, before any is solved. Its error
	// ends the call. It is the place to refuse what does not fit in memory.
	Check func(resolved scf.Problem) error
	// OnProgress names the calculation that starts and gives the fraction of calculations done.
	OnProgress func(stage string, fraction float64)
	// SkipReferences makes Scan solve no planewave references, so that its rows have no errors.
	SkipReferences bool
}

// PlanError reports a request that was refused before any work.
type PlanError struct{ Cause error }

func (e *PlanError) Error() string { return e.Cause.Error() }

// Unwrap returns the cause, which may be an error of the deck or of Options.Check.
func (e *PlanError) Unwrap() error { return e.Cause }

// batch is a list of calculations.
type batch []*job

type job struct {
	name    string
	problem scf.Problem
	// next is a later job that starts from this one's state, on the same rank. It may be nil.
	next *job
	outcome
}

// outcome is what the ranks tell each other of a job. Result has only the fields of its JSON form.
type outcome struct {
	Result *scf.Result
	// Failure is the error that left no Result.
	Failure string
}

func (b *batch) add(name string, problem scf.Problem) *job {
	j := &job{name: name, problem: problem}
	*b = append(*b, j)
	return j
}

func (j *job) resolve() (scf.Problem, error) {
	resolved, err := scf.Resolve(j.problem)
	if err != nil {
		return resolved, j.refusal(err)
	}
	return resolved, nil
}

func (j *job) refusal(cause error) error { return &PlanError{fmt.Errorf("%s: %w", j.name, cause)} }

// check resolves every job and shows it to the caller.
func (b batch) check(options Options) error {
	for _, j := range b {
		resolved, err := j.resolve()
		if err != nil {
			return err
		}
		if options.Check == nil {
			continue
		}
		if err := options.Check(resolved); err != nil {
			return j.refusal(err)
		}
	}
	return nil
}

// chains returns the indices of the jobs, in lists that are independent of each other.
func (b batch) chains() (chains [][]int) {
	chainOf := map[*job]int{}
	for i, j := range b {
		c, follows := chainOf[j]
		if !follows {
			c, chains = len(chains), append(chains, nil)
		}
		chains[c] = append(chains[c], i)
		chainOf[j.next] = c
	}
	return chains
}

// run checks all the jobs, deals their chains to the ranks in turn, and gives every rank every outcome.
func (b batch) run(ctx context.Context, options Options) error {
	if err := b.check(options); err != nil {
		return err
	}
	world, alone := comm.From(ctx), comm.With(ctx, comm.Single{})
	messages := make([][]byte, len(b))
	chains, solved := b.chains(), 0
	for c := world.Rank(); c < len(chains); c += world.Size() {
		shared := scf.Options{AllLevels: !options.SkipReferences} // an eigenvalue error needs them all
		if len(chains[c]) > 1 {
			shared.WarmStart = &scf.WarmStart{}
		}
		for _, i := range chains[c] {
			if options.OnProgress != nil {
				options.OnProgress(b[i].name, min(float64(solved*world.Size())/float64(len(b)), 1))
			}
			messages[i] = encodeOutcome(scf.Solve(alone, b[i].problem, shared))
			solved++
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	gather(world, messages)
	for i, j := range b {
		if err := json.Unmarshal(messages[i], &j.outcome); err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
	}
	return nil
}

// encodeOutcome keeps every digit of the small fields, and lets go of the grids and orbitals.
func encodeOutcome(result *scf.Result, err error) []byte {
	var message []byte
	if err == nil {
		message, err = json.Marshal(outcome{Result: result}) // fails on a NaN
	}
	if err != nil {
		message, _ = json.Marshal(outcome{Failure: err.Error()}) // a string always encodes
	}
	return message
}

// gather completes a list of messages, each of which is empty on all ranks but one.
func gather(world comm.Communicator, messages [][]byte) {
	for i, own := range messages {
		length := []float64{float64(len(own))}
		world.Sum(length)
		sum := make([]float64, int(length[0]))
		for k, c := range own {
			sum[k] = float64(c)
		}
		world.Sum(sum)
		messages[i] = make([]byte, len(sum))
		for k, c := range sum {
			messages[i][k] = byte(c)
		}
	}
}

// trouble says why the outcome's numbers cannot be relied on. It is empty if they can.
func (o outcome) trouble() string {
	switch {
	case o.Result == nil:
		return "failed: " + o.Failure
	case !o.Result.Converged:
		return "did not converge: " + o.Result.Advice
	}
	return ""
}
