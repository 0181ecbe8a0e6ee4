package drawing

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/econb/econb/plotting/internal/typeset"
)

// Commands of a Type 1 charstring (Adobe Type 1 Font Format, chapter 6).
const (
	type1Line      = 5
	type1Curve     = 8
	type1Close     = 9
	type1Width     = 13
	type1End       = 14
	type1Move      = 21
	type1UnitsInEm = 1000
)

// subsetName is the font's name behind the six-letter tag that marks a subset.
func (u usedFace) subsetName() string {
	hash := crc32.ChecksumIEEE([]byte(string(u.chars)))
	tag := make([]byte, 6)
	for i := range tag {
		tag[i], hash = 'A'+byte(hash%26), hash/26
	}
	return string(tag) + "+" + postScriptName(u.Font)
}

// glyphName is the name from which a converter to PDF recovers the character.
func glyphName(char rune) string { return fmt.Sprintf("uni%04X", char) }

// writeType1 defines a PostScript font of the characters used. Journals' checks
// accept Type 1 fonts where they refuse the simpler Type 3.
func (u usedFace) writeType1(w *bytes.Buffer) {
	name := u.subsetName()
	fmt.Fprintf(w, "%%%%BeginResource: font %s\n10 dict begin\n/FontName /%s def /FontType 1 def /PaintType 0 def\n", name, name)
	w.WriteString("/FontMatrix [0.001 0 0 0.001 0 0] def /FontBBox [-700 -400 2100 1100] def\n")
	w.WriteString("/Encoding 256 array def 0 1 255 {Encoding exch /.notdef put} for\n")
	for code, char := range u.chars[:min(len(u.chars), 256)] {
		fmt.Fprintf(w, "Encoding %d /%s put\n", code, glyphName(char))
	}
	w.WriteString("/Private << /BlueValues [] /MinFeature {16 16} /password 5839 >> def\n/CharStrings <<\n")
	fmt.Fprintf(w, "/.notdef <%x>\n", charstring(nil, 0))
	unit := type1UnitsInEm / float64(u.UnitsPerEm())
	for _, char := range u.chars {
		shape := outline(u.Font, char).transformed(matrix{unit, 0, 0, unit, 0, 0})
		fmt.Fprintf(w, "/%s <", glyphName(char))
		for line := range slices.Chunk(charstring(shape, typeset.Advance(u.Font, char)*type1UnitsInEm), 48) {
			fmt.Fprintf(w, "\n%x", line)
		}
		w.WriteString(">\n")
	}
	w.WriteString(">> def\nFontName currentdict end definefont pop\n%%EndResource\n")
}

// charstring encodes and encrypts the program that draws one character.
func charstring(shape path, width float64) []byte {
	program := make([]byte, 4) // four bytes that the decryption drops
	program = append(appendInteger(appendInteger(program, 0), math.Round(width)), type1Width)
	var at point
	step := func(to point) {
		to = point{math.Round(to.x), math.Round(to.y)}
		program = appendInteger(appendInteger(program, to.x-at.x), to.y-at.y)
		at = to
	}
	for i, s := range shape {
		command := byte(type1Line)
		switch s.op {
		case moveTo:
			command = type1Move
		case curveTo:
			command = type1Curve
			step(s.controls[0])
			step(s.controls[1])
		}
		step(s.to)
		program = append(program, command)
		if i+1 == len(shape) || shape[i+1].op == moveTo {
			program = append(program, type1Close)
		}
	}
	program = append(program, type1End)

	key := uint16(4330)
	for i, plain := range program {
		program[i] = plain ^ byte(key>>8)
		key = (uint16(program[i])+key)*52845 + 22719
	}
	return program
}

func appendInteger(program []byte, value float64) []byte {
	switch n := int(value); {
	case -107 <= n && n <= 107:
		return append(program, byte(n+139))
	case 108 <= n && n <= 1131:
		return append(program, byte(247+(n-108)/256), byte(n-108))
	case -1131 <= n && n <= -108:
		return append(program, byte(251+(-n-108)/256), byte(-n-108))
	default:
		return binary.BigEndian.AppendUint32(append(program, 255), uint32(int32(n)))
	}
}
