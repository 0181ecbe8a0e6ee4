package symbolic

import "math"

// Tape is a straight-line program that evaluates a list of nodes.
//
// Its registers hold the constants, then the inputs, then one result for each
// instruction.
type Tape struct {
	constants    []float64
	inputs       []Leaf
	instructions []instruction
	outputs      []int32
}

type instruction struct {
	op   Op
	a, b int32
}

// NewTape compiles the outputs.
func NewTape(outputs []*Node) *Tape {
	var constants, inputs, operations []*Node
	Walk(outputs, func(n *Node) {
		switch n.Op {
		case Constant:
			constants = append(constants, n)
		case Input:
			inputs = append(inputs, n)
		default:
			operations = append(operations, n)
		}
	})
	t := &Tape{}
	register := make(map[*Node]int32, len(constants)+len(inputs)+len(operations))
	assign := func(n *Node) { register[n] = int32(len(register)) }
	for _, n := range constants {
		t.constants = append(t.constants, n.Value)
		assign(n)
	}
	for _, n := range inputs {
		t.inputs = append(t.inputs, n.Leaf)
		assign(n)
	}
	for _, n := range operations {
		next := instruction{n.Op, register[n.A], register[n.B]}
		if n.Op == Pow && n.B.Is(2) {
			next = instruction{Mul, next.a, next.a}
		}
		t.instructions = append(t.instructions, next)
		assign(n)
	}
	for _, n := range outputs {
		t.outputs = append(t.outputs, register[n])
	}
	return t
}

// Inputs returns the leaves that the tape reads. The caller must not modify them.
func (t *Tape) Inputs() []Leaf { return t.inputs }

// Runner holds the registers with which one goroutine runs a tape.
type Runner struct {
	tape      *Tape
	registers []float64
	// Outputs holds the values of the tape's nodes after Run.
	Outputs []float64
}

// NewRunner returns a runner for t.
func (t *Tape) NewRunner() *Runner {
	registers := make([]float64, len(t.constants)+len(t.inputs)+len(t.instructions))
	copy(registers, t.constants)
	return &Runner{tape: t, registers: registers, Outputs: make([]float64, len(t.outputs))}
}

// Run evaluates the tape, reading a leaf from inputs[Class][Index] whatever its
// lag, and returns r.Outputs. It does not allocate.
func (r *Runner) Run(inputs [][]float64) []float64 {
	t, registers := r.tape, r.registers
	for i, leaf := range t.inputs {
		registers[len(t.constants)+i] = inputs[leaf.Class][leaf.Index]
	}
	results := registers[len(t.constants)+len(t.inputs):]
	for i, step := range t.instructions {
		a, b := registers[step.a], registers[step.b]
		switch step.op {
		case Mul:
			results[i] = a * b
		case Add:
			results[i] = a + b
		case Sub:
			results[i] = a - b
		case Neg:
			results[i] = -a
		case Div:
			results[i] = a / b
		case Exp:
			results[i] = math.Exp(a)
		default:
			results[i] = step.op.Apply(a, b)
		}
	}
	for i, register := range t.outputs {
		r.Outputs[i] = registers[register]
	}
	return r.Outputs
}
