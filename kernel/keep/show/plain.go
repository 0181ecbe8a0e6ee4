package show

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/econb/econb/internal/spelling"
)

// mostInLine is the length up to which a list is written on one line, as Go prints it.
const mostInLine = 10

// plainView stands in for functions, lists, maps and structs, unless they describe themselves.
func plainView(v reflect.Value) (any, error) {
	if describesItself(v) {
		return nil, nil
	}
	switch v.Kind() {
	case reflect.Func:
		return describeFunction(v), nil
	case reflect.Slice, reflect.Array:
		return listView(v), nil
	case reflect.Map:
		return mapView(v), nil
	case reflect.Struct, reflect.Pointer:
		if inner := reflect.Indirect(v); inner.Kind() == reflect.Struct {
			return structView(inner), nil
		} else if inner.Kind() != reflect.Pointer && inner.Kind() != reflect.Interface {
			return inner.Interface(), nil
		}
	}
	return nil, nil
}

func describesItself(v reflect.Value) bool {
	switch v.Interface().(type) {
	case fmt.Stringer, fmt.Formatter, error:
		return true
	}
	return false
}

func isList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

func isScalar(t reflect.Type) bool {
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}

func listView(list reflect.Value) any {
	element := list.Type().Elem()
	if list.Len() == 0 || isScalar(element) && list.Len() <= mostInLine {
		return nil
	}
	if isList(element) && isScalar(element.Elem()) {
		return nestedGrid(list)
	}
	if element.Implements(reflect.TypeFor[figure]()) || element.Implements(reflect.TypeFor[interface{ HTML() string }]()) {
		return firstParts(list)
	}
	g := grid{header: []string{"", "value"}, note: size(list)}
	cell := func(i, _ int) string { return brief(list.Index(i)) }
	if element.Kind() == reflect.Struct && !describesItself(list.Index(0)) && len(fields(list.Index(0))) > 0 {
		g.header = g.header[:1]
		for _, field := range fields(list.Index(0)) {
			g.header = append(g.header, field.name)
		}
		cell = func(i, j int) string { return brief(fields(list.Index(i))[j].value) }
	}
	g.addRows(list.Len(), strconv.Itoa, cell)
	return g
}

// firstParts shows a list of frames, tables or figures in full, as far as there is room.
func firstParts(list reflect.Value) parts {
	var shown parts
	for i := range min(list.Len(), mostInLine) {
		shown = append(shown, list.Index(i).Interface())
	}
	if list.Len() > mostInLine {
		shown = append(shown, fmt.Sprintf("and %d more", list.Len()-mostInLine))
	}
	return shown
}

func nestedGrid(rows reflect.Value) grid {
	shortest, width := rows.Index(0).Len(), 0
	for _, row := range rows.Seq2() {
		shortest, width = min(shortest, row.Len()), max(width, row.Len())
	}
	g := matrixGrid(rows.Len(), width, func(i, j int) string {
		if j >= rows.Index(i).Len() {
			return ""
		}
		return brief(rows.Index(i).Index(j))
	})
	if shortest < width {
		g.note = fmt.Sprintf("%s of unequal lengths, from %d to %d", spelling.Count(rows.Len(), "row"), shortest, width)
	}
	return g
}

// mapView shows every entry of a map of parameters, and the ends of a much longer one.
func mapView(m reflect.Value) any {
	const mostEntries = 200
	if m.Len() == 0 {
		return nil
	}
	var entries [][2]reflect.Value
	for key, value := range m.Seq2() {
		entries = append(entries, [2]reflect.Value{key, value})
	}
	slices.SortFunc(entries, func(a, b [2]reflect.Value) int { return compareKeys(a[0], b[0]) })
	g := grid{header: []string{"", "value"}, whole: len(entries) <= mostEntries}
	if !g.whole {
		g.note = size(m)
	}
	g.addRows(len(entries), func(i int) string { return brief(entries[i][0]) }, func(i, _ int) string { return brief(entries[i][1]) })
	return g
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	}
	return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b))
}

func structView(v reflect.Value) any {
	g := grid{title: typeName(v.Type()), header: []string{"", "value"}}
	if v.Type().Name() == "" {
		g.title = ""
	}
	for _, field := range fields(v) {
		g.rows = append(g.rows, []string{field.name, brief(field.value)})
	}
	if len(g.rows) == 0 {
		return fmt.Sprintf("%s: type a dot after its name and press Tab to see what it offers", typeName(v.Type()))
	}
	return g
}

type field struct {
	name  string
	value reflect.Value
}

// fields lists those that the notebook can name, with the fields of embedded structs in their place.
func fields(v reflect.Value) []field {
	duplicate := reflect.New(v.Type()).Elem()
	duplicate.Set(v)
	var list []field
	for f := range v.Type().Fields() {
		value := reflect.NewAt(f.Type, unsafe.Add(duplicate.Addr().UnsafePointer(), f.Offset)).Elem()
		if f.Anonymous && f.Type.Kind() == reflect.Struct && !describesItself(value) {
			list = append(list, fields(value)...)
		} else if f.IsExported() || f.PkgPath == "main" {
			list = append(list, field{f.Name, value})
		}
	}
	return list
}

func number(x float64) string {
	if x == float64(int64(x)) && max(x, -x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

// size describes a list or a map, as in "200 numbers".
func size(v reflect.Value) string {
	switch element := v.Type().Elem(); {
	case element.Kind() >= reflect.Int && element.Kind() <= reflect.Complex128:
		return spelling.Count(v.Len(), "number")
	case isList(element):
		return spelling.Count(v.Len(), "row")
	}
	return spelling.Count(v.Len(), "value")
}

// brief writes any value in a table's cell.
func brief(v reflect.Value) string { return briefWithin(v, 3) }

// briefWithin spells out lists and structs to a depth.
func briefWithin(v reflect.Value, depth int) string {
	const mostLetters, mostMembers = 100, 6
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return "nil"
	}
	var members []string
	switch outlined, has := v.Interface().(interface{ Outline() string }); {
	case has:
		return outlined.Outline()
	case v.CanFloat() && !describesItself(v):
		return number(v.Float())
	case describesItself(v) || isScalar(v.Type()):
		whole := text(v.Interface())
		line, _, _ := strings.Cut(whole, "\n")
		if letters := []rune(line); line != whole || len(letters) > mostLetters {
			return string(letters[:min(len(letters), mostLetters)]) + " …"
		}
		return line
	case v.Kind() == reflect.Map, isList(v.Type()) && (depth <= 0 && !isScalar(v.Type().Elem()) || v.Len() > mostMembers):
		return size(v)
	case isList(v.Type()):
		for _, element := range v.Seq2() {
			members = append(members, briefWithin(element, depth-1))
		}
		return "[" + strings.Join(members, ", ") + "]"
	case v.Kind() == reflect.Pointer && depth > 0:
		return briefWithin(v.Elem(), depth-1)
	case v.Kind() == reflect.Struct && depth > 0:
		for _, f := range fields(v) {
			members = append(members, f.name+": "+briefWithin(f.value, depth-1))
		}
	}
	if line := strings.Join(members, ", "); line != "" && len(line) <= mostLetters {
		return "{" + line + "}"
	}
	return typeName(v.Type())
}
