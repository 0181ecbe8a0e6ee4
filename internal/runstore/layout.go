package runstore

import (
	"fmt"
	"reflect"
	"strings"
)

// layoutOf returns a hash of the names and kinds of all that gob writes of a type. Gob fills a field that
// its writer lacked with zero and says nothing, so a state is read only by a build that has the same fields.
func layoutOf[State any]() []byte {
	var text strings.Builder
	describeType(&text, reflect.TypeFor[State](), map[reflect.Type]bool{})
	return []byte(Checksum([]byte(text.String()))[:16])
}

func describeType(text *strings.Builder, t reflect.Type, within map[reflect.Type]bool) {
	if fmt.Fprintf(text, "%v(", t.Kind()); !within[t] {
		within[t] = true
		switch t.Kind() {
		case reflect.Struct:
			for field := range t.Fields() {
				if field.IsExported() {
					text.WriteString(field.Name + " ")
					describeType(text, field.Type, within)
				}
			}
		case reflect.Map:
			describeType(text, t.Key(), within)
			describeType(text, t.Elem(), within)
		case reflect.Pointer, reflect.Slice, reflect.Array:
			describeType(text, t.Elem(), within)
		}
		delete(within, t)
	}
	text.WriteString(")")
}
