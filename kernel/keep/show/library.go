package show

// Each MethodByName has a constant name, so the linker keeps the methods of that name and no others.

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
)

// call returns a method's first result and its error. The result is nil if there is no
// such method, or if it takes other arguments.
func call(method reflect.Value, arguments ...any) (any, error) {
	if !method.IsValid() || method.Type().NumOut() == 0 {
		return nil, nil
	}
	required := method.Type().NumIn()
	if method.Type().IsVariadic() {
		required--
	}
	if required != len(arguments) {
		return nil, nil
	}
	var in []reflect.Value
	for i, argument := range arguments {
		if !reflect.TypeOf(argument).ConvertibleTo(method.Type().In(i)) {
			return nil, nil
		}
		in = append(in, reflect.ValueOf(argument).Convert(method.Type().In(i)))
	}
	out := method.Call(in)
	if err, failed := out[len(out)-1].Interface().(error); failed {
		return nil, err
	}
	return out[0].Interface(), nil
}

// ownTable returns the table that a result offers.
func ownTable(v reflect.Value) (any, error) {
	for _, method := range []reflect.Value{v.MethodByName("Summary"), v.MethodByName("Table")} {
		if method.IsValid() && method.Type().NumOut() > 0 && typeName(method.Type().Out(0)) == "frames.Table" {
			if table, err := call(method); table != nil || err != nil {
				return table, err
			}
		}
	}
	return nil, nil
}

// libraryView stands in for the library's results that have no table and hide their fields.
func libraryView(v reflect.Value) (any, error) {
	titled := func(title string, method reflect.Value) (any, error) {
		result, err := call(method)
		return parts{title, result}, err
	}
	switch typeName(v.Type()) {
	case "dsge.Solution":
		return titled("The solution of a DSGE model. Its methods include Response, Moments, Simulate and Smooth.", v.MethodByName("SteadyState"))
	case "dsge.History":
		return call(v.MethodByName("Series"))
	case "longrun.Solution":
		return titled("The solution of a long-run risk model. Its methods include Bond, Loadings and Simulate.", v.MethodByName("PricesOfRisk"))
	case "switching.System":
		return titled("A switching VAR. Its methods include Responses, Stability and Simulate.", v.MethodByName("SteadyStates"))
	case "statespace.Moments":
		return titled("The means; StandardDeviations and Bands give the uncertainty.", v.MethodByName("Means"))
	case "frames.Yields":
		return call(v.MethodByName("Frame"))
	case "markov.Chain":
		return transitionGrid(v.Interface().(interface{ Transition() [][]float64 }).Transition()), nil
	}
	if model, named := v.Interface().(interface{ Name() string }); named {
		parameters, err := call(v.MethodByName("Parameters"))
		if list := reflect.ValueOf(parameters); err == nil && list.IsValid() && list.Type().String() == "[]bayes.Parameter" {
			return modelGrid(model.Name(), list), nil
		}
	}
	return nil, nil
}

func transitionGrid(transition [][]float64) grid {
	g := grid{title: "Transition probabilities", header: []string{""}}
	for from, probabilities := range transition {
		g.header = append(g.header, fmt.Sprint("to regime ", from+1))
		row := []string{fmt.Sprint("from regime ", from+1)}
		for _, p := range probabilities {
			row = append(row, number(p))
		}
		g.rows = append(g.rows, row)
	}
	return g
}

func modelGrid(name string, parameters reflect.Value) grid {
	g := grid{title: "Model " + name, header: []string{"parameter", "value", "prior"}}
	for _, parameter := range parameters.Seq2() {
		prior := "fixed"
		if field := parameter.FieldByName("Prior"); !field.IsNil() {
			prior = brief(field)
		}
		g.rows = append(g.rows, []string{parameter.FieldByName("Name").String(), brief(parameter.FieldByName("Value")), prior})
	}
	return g
}

// foreignView stands in for the values of gonum and gota.
func foreignView(v reflect.Value) (any, error) {
	switch typeName(v.Type()) {
	case "plot.Plot":
		if method := v.MethodByName("WriterTo"); method.IsValid() {
			return gonumPlot{method}, nil
		}
	case "dataframe.DataFrame", "series.Series":
		return gotaGrid(reflect.Indirect(v))
	}
	if matrix, is := v.Interface().(gonumMatrix); is {
		height, width := matrix.Dims()
		return matrixGrid(height, width, func(i, j int) string { return number(matrix.At(i, j)) }), nil
	}
	return nil, nil
}

type gonumMatrix interface {
	Dims() (rows, columns int)
	At(i, j int) float64
}

type gotaSeries interface {
	Len() int
	Val(i int) any
}

func gotaGrid(v reflect.Value) (any, error) {
	if err, failed := v.FieldByName("Err").Interface().(error); failed {
		return nil, fmt.Errorf("gota: %w", err)
	}
	var names []string
	var columns []gotaSeries
	if frame, is := v.Interface().(interface{ Names() []string }); is {
		names = frame.Names()
		for _, name := range names {
			column, _ := call(v.MethodByName("Col"), name)
			columns = append(columns, column.(gotaSeries))
		}
	} else {
		names, columns = []string{v.FieldByName("Name").String()}, []gotaSeries{v.Interface().(gotaSeries)}
	}
	height := 0
	if len(columns) > 0 {
		height = columns[0].Len()
	}
	g := grid{header: slices.Concat([]string{""}, names), note: fmt.Sprintf("%d × %d gota frame", height, len(names))}
	g.addRows(height, strconv.Itoa, func(i, j int) string { return brief(reflect.ValueOf(columns[j].Val(i))) })
	return g, nil
}

// A gonumPlot draws itself with gonum's own back ends, given its method WriterTo.
type gonumPlot struct{ writerTo reflect.Value }

func (gonumPlot) String() string { return "a gonum plot" }

func (p gonumPlot) Inline() (svg, png []byte, err error) {
	if svg, err = p.encode("svg"); err == nil {
		png, err = p.encode("png")
	}
	return svg, png, err
}

func (p gonumPlot) encode(format string) ([]byte, error) {
	const width, height = 6.5 * 72, 4 * 72.0 // points
	writer, err := call(p.writerTo, width, height, format)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	_, err = writer.(io.WriterTo).WriteTo(&file)
	return file.Bytes(), err
}
