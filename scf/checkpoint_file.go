package scf

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/gcalb/gcalb/internal/dense"
)

// A checkpoint file is, with every number little-endian:
//
//	"GCALBCKP", the format (uint32), the header's length (uint32)
//	the header, as JSON
//	the occupations, the density and the orbitals row by row (float64)
//	in format 2, each channel's occupations, sizes of supports, supports and values (float64)
//	the CRC-32 (IEEE) of all that precedes it (uint32)
//
// What format 1 can hold is written in it: one channel of dense orbitals.
const (
	checkpointMagic             = "GCALBCKP"
	denseFormat, channelsFormat = 1, 2
	preambleSize                = len(checkpointMagic) + 8
	checksumSize                = 4
	// maxHeaderSize holds the residuals of a million inner steps.
	maxHeaderSize = 32 << 20
	// valuesPerChunk sizes the buffer through which arrays pass.
	valuesPerChunk = 1 << 13
)

type checkpointHeader struct {
	Model    []Trait `json:"model"`
	History  []Step  `json:"history"`
	Points   int64   `json:"points"`
	Orbitals int64   `json:"orbitals"`
	// Channels and Tiles are those of format 2.
	Channels []channelHeader `json:"channels,omitempty"`
	Tiles    []int           `json:"tiles,omitempty"`
}

// channelHeader gives the lengths of a savedChannel's arrays.
type channelHeader struct {
	States       uint32 `json:"states"`
	Rows         uint32 `json:"rows"`
	Columns      uint64 `json:"columns"`
	SupportSizes uint32 `json:"support_sizes"`
	Supports     uint32 `json:"supports"`
}

// Write writes c in the form that ReadCheckpoint reads.
func (c *Checkpoint) Write(w io.Writer) error {
	described := checkpointHeader{Model: c.Model, History: c.History, Points: int64(len(c.Density)), Orbitals: int64(len(c.Occupations)), Tiles: c.tiles}
	format := uint32(denseFormat)
	for _, s := range c.channels {
		format, described.Channels = channelsFormat, append(described.Channels, channelHeader{
			uint32(len(s.occupations)), uint32(s.orbitals.Rows), uint64(s.orbitals.Cols), uint32(len(s.supportSizes)), uint32(len(s.supports)),
		})
	}
	header, err := json.Marshal(described)
	if err != nil {
		return fmt.Errorf("encoding the checkpoint: %w", err)
	}
	checksum := crc32.NewIEEE()
	// A bufio.Writer keeps its first error for Flush to return.
	buffered := bufio.NewWriterSize(io.MultiWriter(w, checksum), 8*valuesPerChunk)
	preamble := binary.LittleEndian.AppendUint32([]byte(checkpointMagic), format)
	preamble = binary.LittleEndian.AppendUint32(preamble, uint32(len(header)))
	_, _ = buffered.Write(append(preamble, header...))
	chunk := make([]byte, 0, 8*valuesPerChunk)
	for _, values := range c.chunks() {
		chunk = chunk[:0]
		for _, value := range values {
			chunk = binary.LittleEndian.AppendUint64(chunk, math.Float64bits(value))
		}
		_, _ = buffered.Write(chunk)
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, checksum.Sum32())
}

// chunks views the arrays in the order of the file, in pieces of at most valuesPerChunk.
func (c *Checkpoint) chunks() [][]float64 {
	var chunks [][]float64
	cut := func(values []float64) {
		for from := 0; from < len(values); from += valuesPerChunk {
			chunks = append(chunks, values[from:min(from+valuesPerChunk, len(values))])
		}
	}
	cut(c.Occupations)
	cut(c.Density)
	for i := range c.Orbitals.Rows {
		cut(c.Orbitals.Row(i))
	}
	for _, s := range c.channels {
		cut(s.occupations)
		cut(s.supportSizes)
		cut(s.supports)
		for i := range s.orbitals.Rows {
			cut(s.orbitals.Row(i))
		}
	}
	return chunks
}

// ReadCheckpoint reads a checkpoint of size bytes. It believes no length in the file that the size
// does not bear out, so a damaged file cannot claim much more memory than it takes on disk.
func ReadCheckpoint(file io.ReaderAt, size int64) (*Checkpoint, error) {
	checksum := crc32.NewIEEE()
	whole := io.NewSectionReader(file, 0, size)
	summed := io.TeeReader(whole, checksum)
	header, err := readCheckpointHeader(summed, size)
	if err != nil {
		return nil, err
	}
	c := &Checkpoint{
		Model:       header.Model,
		History:     header.History,
		Density:     make([]float64, header.Points),
		Occupations: make([]float64, header.Orbitals),
		Orbitals:    dense.New(int(header.Orbitals), int(header.Points)),
		tiles:       header.Tiles,
	}
	for _, h := range header.Channels {
		c.channels = append(c.channels, savedChannel{
			make([]float64, h.States), dense.New(int(h.Rows), int(h.Columns)), make([]float64, h.SupportSizes), make([]float64, h.Supports),
		})
	}
	chunk := make([]byte, 8*valuesPerChunk)
	for _, values := range c.chunks() {
		if _, err := io.ReadFull(summed, chunk[:8*len(values)]); err != nil {
			return nil, err
		}
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(chunk[8*i:]))
		}
	}
	var recorded uint32
	if err := binary.Read(whole, binary.LittleEndian, &recorded); err != nil {
		return nil, err
	}
	if recorded != checksum.Sum32() {
		return nil, damaged("its checksum does not match its contents")
	}
	return c, nil
}

// readCheckpointHeader reads up to the arrays, and checks that they fill the rest of the file.
func readCheckpointHeader(r io.Reader, size int64) (header checkpointHeader, err error) {
	rest := size - int64(preambleSize+checksumSize)
	if rest < 0 {
		return header, damaged("it is cut short, at %d bytes", size)
	}
	var preamble struct {
		Magic              [len(checkpointMagic)]byte
		Format, HeaderSize uint32
	}
	if err := binary.Read(r, binary.LittleEndian, &preamble); err != nil {
		return header, err
	}
	switch {
	case string(preamble.Magic[:]) != checkpointMagic:
		return header, damaged("it does not start as a gcalb checkpoint does")
	case preamble.Format != denseFormat && preamble.Format != channelsFormat:
		return header, fmt.Errorf("%w: it has format %d and this version reads formats %d and %d",
			ErrCheckpointFormat, preamble.Format, denseFormat, channelsFormat)
	case int64(preamble.HeaderSize) > min(rest, maxHeaderSize):
		return header, damaged("it is cut short: a header of %d bytes cannot be in it", preamble.HeaderSize)
	}
	text := make([]byte, preamble.HeaderSize)
	if _, err := io.ReadFull(r, text); err != nil {
		return header, err
	}
	if err := json.Unmarshal(text, &header); err != nil || header.Points < 1 || header.Orbitals < 0 {
		return header, damaged("its header is unreadable")
	}
	rest -= int64(len(text))
	// In floating point the product cannot wrap around, and it is exact for any real file.
	points, orbitals := float64(header.Points), float64(header.Orbitals)
	want := 8 * (orbitals + points + orbitals*points)
	for _, h := range header.Channels {
		if h.Rows == 0 || h.Columns == 0 {
			return header, damaged("its header is unreadable")
		}
		want += 8 * (float64(h.States) + float64(h.Rows)*float64(h.Columns) + float64(h.SupportSizes) + float64(h.Supports))
	}
	switch {
	case (preamble.Format == denseFormat) != (len(header.Channels)+len(header.Tiles) == 0):
		return header, damaged("its header is not one of format %d", preamble.Format)
	case want > float64(rest):
		return header, damaged("it is cut short: %.0f bytes are missing", want-float64(rest))
	case want < float64(rest):
		return header, damaged("it has %.0f bytes too many", float64(rest)-want)
	}
	return header, nil
}
