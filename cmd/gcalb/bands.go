package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/bands"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/report"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

func (s *session) bandsCommand() *cobra.Command {
	var request bandRequest
	command := &cobra.Command{
		Use:   "bands DECK",
		Short: "Solve a deck, then find its bands and its density of states",
		Long: `Solve a periodic deck. Then find the levels of its full operator along a path in k, the band edges,
the gap and the density of states. A DECK of - is read from standard input.`,
		Example: `  gcalb example honeycomb | gcalb bands - --out honeycomb
  gcalb bands si2-hse06.toml --path 'L G X' --points 21 --mesh 0
  gcalb bands honeycomb.toml --path 'G K Q=1/2,1/4' --csv`,
		RunE: func(command *cobra.Command, args []string) error { return s.bands(command.Context(), args[0], request) },
	}
	request.addFlags(command)
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	s.addCSVFlag(command)
	s.addOutFlag(command)
	s.addFiguresFlag(command)
	s.addResumeFlag(command)
	return command
}

// bandsRecord is the JSON form of a band structure.
type bandsRecord struct {
	stamp
	*bands.Structure
	Result record `json:"result"`
}

func (s *session) bands(ctx context.Context, path string, request bandRequest) error {
	deck, err := s.loadDeck(path)
	if err != nil {
		return err
	}
	s.warn(warningsOf(deck)...)
	problem := deck.Problem
	if problem.Projector.Solver == "" {
		problem.Projector.Solver = projector.Diagonalize
	}
	plan, err := request.plan(problem)
	if err := s.agree(err); err != nil {
		return err
	}
	c, err := s.prepare(deck, problem, "", plan.orbitalCopies)
	if err != nil {
		return err
	}
	s.report.Heading(deck, c.resolved.Model, report.MethodName(c.resolved.Projector.Method))
	result, err := s.solve(ctx, c)
	if err != nil {
		return err
	}
	s.warn(result.Warnings...)
	structure, err := s.findBands(ctx, result, plan)
	if err != nil {
		return err
	}

	record := bandsRecord{newStamp(deck.Title), structure, newRecord(deck, result)}
	files := []file{{"bands.csv", func(w io.Writer) error { return output.Bands(w, structure) }}}
	if structure.DOS != nil {
		files = append(files, file{"dos.csv", func(w io.Writer) error { return output.DOS(w, structure) }})
	}
	s.report.Bands(structure, result)
	printed := errors.Join(s.printJSON(record), s.printCSV(files[0]))
	saved := s.write(func() error {
		return s.save(c.folder, record, append(files, s.figureFiles(deck.Title, figure.Bands(structure, result.FermiLevel))...))
	})
	return s.conclude(errors.Join(printed, saved), convergence("the calculation", result))
}

// findBands solves the points of the path and of the mesh together. All ranks must call it.
func (s *session) findBands(ctx context.Context, result *scf.Result, plan *bandPlan) (*bands.Structure, error) {
	var kpoints [][]float64
	for _, point := range plan.path {
		kpoints = append(kpoints, point.K)
	}
	kpoints = append(kpoints, plan.mesh.KPoints...)
	levels, err := result.Bands(ctx, kpoints, plan.count, func(fraction float64) { s.meter.Update("bands", fraction) })
	if err != nil {
		return nil, err
	}
	structure := &bands.Structure{Lattice: plan.lattice, Path: plan.path, Spins: bands.Spins(result),
		Edges: bands.FindEdges(kpoints, len(plan.path), levels, bands.Filled(result))}
	var onMesh [][][]float64
	for _, spin := range levels {
		structure.Levels, onMesh = append(structure.Levels, spin[:len(plan.path)]), append(onMesh, spin[len(plan.path):])
	}
	if plan.mesh.KPoints != nil {
		structure.DOS = plan.mesh.DOS(onMesh, plan.width)
	}
	return structure, nil
}
