// Package ipi is the client's side of the i-PI protocol (Ceriotti, More and Manolopoulos, Comput.
// Phys. Commun. 185, 1019), by which a server sends geometries and gets energies and forces.
//
// A message is a header of 12 bytes, then numbers in atomic units and the machine's byte order.
package ipi

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const headerBytes = 12

var (
	// ErrExit is the server's request to end.
	ErrExit = errors.New("the server sent EXIT")
	// ErrClosed is a hang-up after forces were delivered and before any other message. ASE ends so.
	ErrClosed = errors.New("the server closed the connection")
)

// Geometry is what the server asks about.
type Geometry struct {
	// Cell holds the lattice vectors as rows.
	Cell      [3][3]float64
	Positions [][3]float64
}

// Client answers one server. Calls of Receive and Send alternate.
type Client struct {
	connection io.ReadWriter
	atoms      int
	delivered  bool
}

// NewClient returns a client for geometries of a number of atoms.
func NewClient(connection io.ReadWriter, atoms int) *Client {
	return &Client{connection: connection, atoms: atoms}
}

// Receive waits for the next geometry.
func (c *Client) Receive() (g Geometry, err error) {
	if err := c.await("POSDATA", "READY"); err != nil {
		return g, err
	}
	var head struct {
		Columns, Inverse [3][3]float64
		Atoms            int32
	}
	if err := c.read("within POSDATA", &head); err != nil {
		return g, err
	}
	if int(head.Atoms) != c.atoms {
		return g, fmt.Errorf("the server sent %d atoms, and the deck has %d", head.Atoms, c.atoms)
	}
	g.Positions = make([][3]float64, c.atoms)
	if err := c.read("within POSDATA", g.Positions); err != nil {
		return g, err
	}
	for i := range g.Cell {
		for j := range g.Cell {
			g.Cell[i][j] = head.Columns[j][i]
		}
	}
	if slices.ContainsFunc(g.Cell[:], notFinite) {
		return g, errors.New("the server sent a cell that is not finite")
	}
	if i := slices.IndexFunc(g.Positions, notFinite); i >= 0 {
		return g, fmt.Errorf("the server sent a position that is not finite, for atom %d", i+1)
	}
	return g, nil
}

// Send delivers the answer once the server asks for it. The protocol demands a virial, which is zero.
func (c *Client) Send(energy float64, forces [][3]float64) error {
	if err := c.await("GETFORCE", "HAVEDATA"); err != nil {
		return err
	}
	var virial [3][3]float64
	const extraBytes = int32(0)
	c.delivered = true
	return c.write("FORCEREADY", energy, int32(len(forces)), forces, virial, extraBytes)
}

// await reads up to the wanted header, and answers each STATUS on the way.
func (c *Client) await(wanted, status string) error {
	for {
		var raw [headerBytes]byte
		err := c.read("before "+wanted, &raw)
		if c.delivered && errors.Is(err, io.EOF) {
			return ErrClosed
		}
		if err != nil {
			return err
		}
		c.delivered = false
		switch header := strings.TrimRight(string(raw[:]), " \x00"); header {
		case wanted:
			return nil
		case "EXIT":
			return ErrExit
		case "STATUS":
			err = c.write(status)
		case "INIT":
			err = c.skipInit()
		default:
			err = fmt.Errorf("the server sent the header %q, where the i-PI protocol has STATUS, %s or EXIT", header, wanted)
		}
		if err != nil {
			return err
		}
	}
}

// skipInit reads past a bead's index and a text, for which a deck has no use.
func (c *Client) skipInit() error {
	var head struct{ Bead, Length int32 }
	if err := c.read("within INIT", &head); err != nil {
		return err
	}
	if head.Length < 0 {
		return fmt.Errorf("the server sent INIT with a length of %d", head.Length)
	}
	_, err := io.CopyN(io.Discard, c.connection, int64(head.Length))
	return dropped("within INIT", err)
}

func (c *Client) read(when string, value any) error {
	return dropped(when, binary.Read(c.connection, binary.NativeEndian, value))
}

func (c *Client) write(header string, values ...any) error {
	message := bytes.NewBufferString(fmt.Sprintf("%-*s", headerBytes, header))
	for _, value := range values {
		if err := binary.Write(message, binary.NativeEndian, value); err != nil {
			return err
		}
	}
	_, err := message.WriteTo(c.connection)
	return dropped("before it took "+header, err)
}

func dropped(when string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the server dropped the connection %s: %w", when, err)
}

func notFinite(vector [3]float64) bool {
	return slices.ContainsFunc(vector[:], func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}
