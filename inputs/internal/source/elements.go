package source

import (
	"slices"
	"strings"
)

// symbols holds the chemical elements by atomic number, from 1.
var symbols = strings.Fields(`
	H He
	Li Be B C N O F Ne
	Na Mg Al Si P S Cl Ar
	K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
	Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
	Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
	Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`)

// Symbol returns the symbol of an atomic number, or nothing if there is no such element.
func Symbol(number int) string {
	if number < 1 || number > len(symbols) {
		return ""
	}
	return symbols[number-1]
}

// AtomicNumber takes a symbol in any letter case. It returns zero for an unknown one.
func AtomicNumber(symbol string) int {
	symbol = strings.TrimSpace(symbol)
	return 1 + slices.IndexFunc(symbols, func(known string) bool { return strings.EqualFold(known, symbol) })
}
