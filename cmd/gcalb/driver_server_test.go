package main

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"
)

const bondDeck = "testdata/decks/bond.toml"

// mockServer speaks i-PI on a socket of its own.
type mockServer struct {
	t *testing.T
	net.Conn
}

func socketName() string { return "gcalb-test-" + rand.Text() }

// startDriver listens, starts the process that launch makes for the socket's name, and accepts it.
func startDriver(t *testing.T, launch func(name string) *process) (mockServer, *process) {
	name := socketName()
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: socketPrefix + name, Net: "unix"})
	must(t, err)
	defer func() { _ = listener.Close() }()
	must(t, listener.SetDeadline(time.Now().Add(hangLimit)))
	driver := launch(name)
	must(t, driver.Start())
	connection, err := listener.Accept()
	must(t, err)
	t.Cleanup(func() { _ = connection.Close() })
	return mockServer{t, connection}, driver
}

// send writes a message at once, as the driver may hang up on any part of it.
func (m mockServer) send(header string, values ...any) {
	message := fmt.Appendf(nil, "%-12s", header)
	for _, value := range values {
		var err error
		message, err = binary.Append(message, binary.NativeEndian, value)
		must(m.t, err)
	}
	_, err := m.Write(message)
	must(m.t, err)
}

func (m mockServer) ask(header, want string, values ...any) {
	m.t.Helper()
	m.send(header)
	var got [12]byte
	must(m.t, binary.Read(m, binary.NativeEndian, &got))
	if strings.TrimSpace(string(got[:])) != want {
		m.t.Fatalf("%s was answered with %q, want %s", header, got, want)
	}
	for _, value := range values {
		must(m.t, binary.Read(m, binary.NativeEndian, value))
	}
}

// place sends ions on the x axis of a cell of a given length.
func (m mockServer) place(length float64, xs ...float64) {
	positions := make([][3]float64, len(xs))
	for i, x := range xs {
		positions[i][0] = x
	}
	m.send("POSDATA", [9]float64{length}, [9]float64{}, int32(len(xs)), positions)
}

func (m mockServer) calculate(a, b float64) (energy float64, forces [2][3]float64) {
	m.ask("STATUS", "READY")
	m.place(20, a, b)
	m.ask("STATUS", "HAVEDATA")
	m.ask("GETFORCE", "FORCEREADY", &energy, new(int32), &forces, new([9]float64), new(int32))
	return energy, forces
}
