// Package formula reads an arithmetic expression of the coordinates.
//
// The expr library parses the text. Only numbers, coordinates and the listed operations are taken from
// its syntax tree, and its virtual machine is never run, so a formula can do nothing but give a number,
// in a time that its length bounds.
package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

// maxBytes bounds the text, and with it the depth of the tree and the cost of a grid point.
const maxBytes = 10_000

// Formula is a checked expression: a constant, a coordinate, or an operation on other formulas.
type Formula struct {
	kind     kind
	constant float64
	// index is the coordinate's axis, or the place of the operation in its table.
	index    int
	operands []Formula
}

type kind int

const (
	constant kind = iota
	coordinate
	applied
)

// At returns the formula's value, which need not be finite.
func (f *Formula) At(position []float64) float64 {
	switch f.kind {
	case constant:
		return f.constant
	case coordinate:
		return position[f.index]
	}
	var values arguments
	for i := range f.operands {
		values[i] = f.operands[i].At(position)
	}
	return operations[f.index].apply(values)
}

// Parse reads a formula of the first axes coordinates. Its faults name at, and the character.
func Parse(text string, axes int, at source.Place) (*Formula, error) {
	if len(text) > maxBytes {
		return nil, at.Errorf("the formula is longer than the limit of %d bytes", maxBytes)
	}
	r := reader{text: strings.Map(source.Untypeset, text), axes: source.AxisNames[:axes], at: at}
	// The library would skip a comment, and so read x // 2 as x.
	for _, comment := range []string{"//", "/*"} {
		if before, _, found := strings.Cut(r.text, comment); found {
			return nil, r.errorf(utf8.RuneCountInString(before), "%s is not an operator", comment)
		}
	}
	tree, err := parser.Parse(r.text)
	if fault, ok := errors.AsType[*file.Error](err); ok {
		return nil, r.errorf(fault.From, "%s; write every product with *, and close every bracket", source.ShortenAdvice(fault.Message))
	}
	if err != nil {
		return nil, at.Errorf("%s", source.ShortenAdvice(err.Error()))
	}
	formula, err := r.read(tree.Node)
	return &formula, err
}

// reader turns the library's syntax tree into a formula.
type reader struct {
	text string
	axes []string
	at   source.Place
}

func (r reader) errorf(offset int, format string, args ...any) error {
	letters := []rune(r.text)
	offset = max(min(offset, len(letters)-1), 0)
	return r.at.Errorf("at character %d, %s: %s", offset+1, phrase.Quote(string(letters[offset:])), fmt.Sprintf(format, args...))
}

func (r reader) read(node ast.Node) (Formula, error) {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return Formula{constant: float64(n.Value)}, nil
	case *ast.FloatNode:
		return Formula{constant: n.Value}, nil
	case *ast.IdentifierNode:
		return r.readName(n)
	case *ast.UnaryNode:
		return r.readOperation(n, n.Operator, n.Node)
	case *ast.BinaryNode:
		return r.readOperation(n, n.Operator, n.Left, n.Right)
	case *ast.ConditionalNode:
		return r.readOperation(n, "?", n.Cond, n.Exp1, n.Exp2)
	case *ast.BuiltinNode:
		return r.readOperation(n, n.Name, n.Arguments...)
	case *ast.CallNode:
		if name, isName := n.Callee.(*ast.IdentifierNode); isName {
			return r.readOperation(name, name.Value, n.Arguments...)
		}
	}
	return Formula{}, r.errorf(node.Location().From, "a formula holds only numbers, coordinates, operators and plain functions, such as exp(x)")
}

func (r reader) readName(name *ast.IdentifierNode) (Formula, error) {
	if axis := slices.Index(r.axes, name.Value); axis >= 0 {
		return Formula{kind: coordinate, index: axis}, nil
	}
	if name.Value == "pi" || name.Value == "π" {
		return Formula{constant: math.Pi}, nil
	}
	return Formula{}, r.errorf(name.Location().From, "unknown name %s; a %dD cell has %s and pi",
		phrase.Shorten(name.Value), len(r.axes), strings.Join(r.axes, ", "))
}

func (r reader) readOperation(node ast.Node, name string, operands ...ast.Node) (Formula, error) {
	named := slices.IndexFunc(operations, func(o operation) bool { return o.name == name })
	index := slices.IndexFunc(operations, func(o operation) bool { return o.name == name && o.arity == len(operands) })
	switch {
	case named < 0:
		return Formula{}, r.errorf(node.Location().From, "unknown function or operator %s; the functions are %s",
			phrase.Shorten(name), phrase.Enumerate(functionNames(), "and"))
	case index < 0:
		return Formula{}, r.errorf(node.Location().From, "%s takes %s", name, phrase.Counted(operations[named].arity, "argument", "arguments"))
	}
	formula := Formula{kind: applied, index: index}
	for _, operand := range operands {
		next, err := r.read(operand)
		if err != nil {
			return Formula{}, err
		}
		formula.operands = append(formula.operands, next)
	}
	return formula, nil
}
