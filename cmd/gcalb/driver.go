package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/ipi"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/relax"
)

const (
	// socketPrefix is where ASE and i-PI put a named socket.
	socketPrefix = "/tmp/ipi_"
	// deckCellSlack is the relative difference of lattice vectors typed with six digits.
	deckCellSlack = 1e-5
	// cellRoundOff, in bohr, is far below any strain that a server would apply.
	cellRoundOff = 1e-10
)

// driver is the state of the driver command. Only rank 0 has a client.
type driver struct {
	name string
	wait time.Duration

	surface *surface
	client  *ipi.Client
	// cell is the first that the server sent.
	cell *[3][3]float64
	path relax.Path
}

func (s *session) driverCommand() *cobra.Command {
	var d driver
	command := &cobra.Command{
		Use:   "driver DECK --unix NAME",
		Short: "Serve energies and forces to ASE or i-PI",
		Long: `Connect to a server of the i-PI protocol, such as ASE's SocketIOCalculator, and
answer each geometry with its energy and forces. The deck gives the model, the
fixed cell, and the atoms in the server's order. There is no stress.`,
		Example: `  gcalb driver h2.toml --unix h2`,
		RunE:    func(command *cobra.Command, args []string) error { return s.drive(command.Context(), args[0], &d) },
	}
	command.Flags().StringVar(&d.name, "unix", "", "connect to the socket "+socketPrefix+"`NAME`")
	command.Flags().DurationVar(&d.wait, "wait", 10*time.Second, "wait this `TIME` for the socket")
	s.addDeckFlags(command)
	s.addMethodFlag(command)
	return command
}

func (s *session) drive(ctx context.Context, path string, d *driver) (err error) {
	if d.name == "" || strings.Contains(d.name, "/") {
		err = refused(errors.New("driver needs --unix NAME: the name, without a slash, that the server gave its socket"))
	}
	if err := s.agree(err); err != nil {
		return err
	}
	if d.surface, err = s.openSurface(path); err != nil {
		return err
	}
	if s.leads() {
		err = d.connect()
	}
	if err := s.agree(err); err != nil {
		return err
	}
	s.notify("Connected to %s%s. There is no stress: the virial is sent as zeros.", socketPrefix, d.name)
	if err := s.serve(ctx, d); err != nil {
		return err
	}
	return s.conclude(s.printJSON(struct {
		stamp
		Rows []relax.Move `json:"rows"`
	}{newStamp(d.surface.deck.Title), append([]relax.Move{}, d.path.Moves...)}), nil)
}

// connect opens the socket, which stays open until the process ends.
func (d *driver) connect() error {
	const retry = 50 * time.Millisecond
	atoms := len(d.surface.deck.Sites)
	for start := time.Now(); ; time.Sleep(retry) {
		connection, err := net.Dial("unix", socketPrefix+d.name)
		if err == nil {
			d.client = ipi.NewClient(connection, atoms)
			return nil
		}
		if time.Since(start) >= d.wait {
			return fmt.Errorf("no server answered within %v; start it first, or raise --wait: %w", d.wait, err)
		}
	}
}

// serve answers geometries until the server ends. All ranks must call it.
func (s *session) serve(ctx context.Context, d *driver) error {
	d.path.Fixed = make([][3]bool, len(d.surface.deck.Sites)) // constraints are the server's business
	printMove, warned := s.report.Moves(), map[string]bool{}
	for {
		g, err := s.announce(d.surface, func() (geometry, error) {
			g, err := d.exchange()
			if errors.Is(err, ipi.ErrExit) || errors.Is(err, ipi.ErrClosed) {
				s.notify("Done: %v.", err)
				return geometry{}, nil
			}
			return g, err
		})
		if err != nil || g.Positions == nil {
			return err
		}
		result, err := d.surface.solve(ctx, g)
		if err != nil {
			return err
		}
		d.path.Add(moveOf(g, result))
		printMove(d.path.Last())
		for _, warning := range result.Warnings {
			if !warned[warning] {
				s.warn(warning)
			}
			warned[warning] = true
		}
		name := fmt.Sprintf("no forces were sent, as the SCF of move %d", d.path.Last().Move)
		if err := s.agree(convergence(name, result)); err != nil {
			return err
		}
	}
}

// exchange delivers the last answer, if there is one, and waits for the next geometry.
func (d *driver) exchange() (g geometry, err error) {
	g.TestStability = len(d.path.Moves) == 0 // later states continue the first
	if len(d.path.Moves) > 0 {
		last := d.path.Last()
		forces := make([][3]float64, len(last.Forces))
		for i, force := range last.Forces {
			copy(forces[i][:], force)
		}
		if err := d.client.Send(last.Energy, forces); err != nil {
			return g, err
		}
	}
	received, err := d.client.Receive()
	if err != nil {
		return g, err
	}
	for _, position := range received.Positions {
		g.Positions = append(g.Positions, slices.Clone(position[:len(d.surface.shift)]))
	}
	return g, d.checkCell(received.Cell)
}

// checkCell refuses a cell that changes, or that is not the deck's periodic one.
func (d *driver) checkCell(cell [3][3]float64) error {
	if d.cell == nil {
		d.cell = &cell
	}
	model := d.surface.resolved.Model
	for axis, vector := range cell {
		if floats.Distance(vector[:], d.cell[axis][:], 2) > cellRoundOff {
			return errors.New("the server changed the cell, which must stay fixed, as there is no stress")
		}
		if model.Isolated || axis >= len(model.Grid) {
			continue
		}
		own := model.Cell().Vector(axis)
		if floats.Distance(vector[:], own[:], 2) > deckCellSlack*floats.Norm(own[:], 2) {
			return fmt.Errorf("the server's cell is not the deck's: its vector %d is %.8g bohr, and the deck's is %.8g", axis+1, vector, own)
		}
	}
	return nil
}
