package dsge

import (
	"maps"
	"math"
	"slices"

	"github.com/econb/econb/econ/dsge/internal/modfile"
	"github.com/econb/econb/econ/dsge/internal/structural"
	"github.com/econb/econb/internal/spelling"
)

// Limits on what the extension blocks may ask for.
const (
	maxRegimes  = 256
	maxMaturity = 10_000
)

// absent marks an expression that a block leaves out.
const absent = -1

// chain is a regime_chain block. Its numbers are places among a point's Constants.
type chain struct {
	name       string
	size       int
	stay       []int // either the diagonal of a two-state transition matrix,
	transition []int // or all of it, row by row
	deviations []chainShock
	jumps      []chainShock
	// ordered names the two parameters that are the low and the high standard deviation of
	// the chain's first shock, if they are plain parameters.
	ordered []string
	pos     modfile.Pos
}

type chainShock struct {
	name   string
	shock  int
	values []int
}

func (c *chain) locateShocks(shocks []string) {
	for _, group := range [][]chainShock{c.deviations, c.jumps} {
		for i := range group {
			group[i].shock = slices.Index(shocks, group[i].name)
		}
	}
}

// pricing is the yield_curve block. Its numbers are places among a solution's Functions.
type pricing struct {
	discount, inflation, dividend, growth int
	outputs                               map[string]output
}

// output is a declared name for one of the bondSeries.
type output struct {
	kind     string
	maturity int
}

// blocks gives meaning to a file's extension blocks.
type blocks struct {
	file    *modfile.File
	extras  structural.Extras
	chains  []chain
	pricing pricing
	driven  map[string]string // the chain of each shock that has one
}

func readBlocks(file *modfile.File) (*blocks, error) {
	b := &blocks{file: file, pricing: pricing{absent, absent, absent, absent, map[string]output{}}, driven: map[string]string{}}
	regimes := 1
	for _, block := range file.Extensions {
		if block.Kind == "yield_curve" {
			if err := b.readYieldCurve(block); err != nil {
				return nil, err
			}
			continue
		}
		c, err := b.readChain(block)
		if err != nil {
			return nil, err
		}
		if regimes *= c.size; regimes > maxRegimes {
			return nil, file.Errorf(block.Pos, "the chains so far make %d joint regimes; the limit is %d", regimes, maxRegimes)
		}
		b.chains = append(b.chains, c)
	}
	return b, nil
}

func (b *blocks) constants(values []modfile.Expr) []int {
	places := make([]int, len(values))
	for i, value := range values {
		places[i] = len(b.extras.Constants)
		b.extras.Constants = append(b.extras.Constants, value)
	}
	return places
}

func (b *blocks) readChain(block modfile.Block) (chain, error) {
	c := chain{name: block.Name, pos: block.Pos}
	if c.name == "" || slices.ContainsFunc(b.chains, func(other chain) bool { return other.name == c.name }) {
		return c, b.file.Errorf(block.Pos, "a regime_chain needs a name of its own, as in `regime_chain volatility;`")
	}
	var drives []modfile.Statement
	for _, statement := range block.Statements {
		var err error
		switch statement.Key {
		case "stay", "transition":
			err = b.readTransition(&c, statement)
		case "stderr", "jump":
			drives = append(drives, statement)
		default:
			err = b.unknownKey(block, statement, []string{"stay", "transition", "stderr", "jump"})
		}
		if err != nil {
			return c, err
		}
	}
	if c.size == 0 || len(drives) == 0 {
		return c, b.file.Errorf(block.Pos, "the chain %s needs its probabilities and a shock, as in `stay = 0.95, 0.9; stderr e = 0.01, 0.03;`", c.name)
	}
	for _, statement := range drives {
		if err := b.readDriven(&c, statement); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (b *blocks) readTransition(c *chain, statement modfile.Statement) error {
	count := len(statement.Values)
	side := int(math.Round(math.Sqrt(float64(count))))
	switch {
	case c.size != 0:
		return b.file.Errorf(statement.Pos, "the chain %s has its probabilities already", c.name)
	case statement.Key == "stay" && count == 2:
		c.size, c.stay = 2, b.constants(statement.Values)
	case statement.Key == "stay":
		return b.file.Errorf(statement.Pos, "stay takes two probabilities, not %d; for more regimes give the whole matrix with transition", count)
	case side < 2 || side*side != count:
		return b.file.Errorf(statement.Pos, "transition takes a square matrix row by row, so 4, 9 or 16 values, not %d", count)
	default:
		c.size, c.transition = side, b.constants(statement.Values)
	}
	return nil
}

// readDriven reads the stderr or jump of a shock.
func (b *blocks) readDriven(c *chain, statement modfile.Statement) error {
	name, shocks := statement.Name, b.file.Names(modfile.Shock)
	switch {
	case !slices.Contains(shocks, name):
		return b.file.Errorf(statement.Pos, "%s needs the name of a shock, not %q; %s", statement.Key, name, spelling.Hint(name, shocks))
	case b.driven[name] != "":
		return b.file.Errorf(statement.Pos, "the shock %s follows the chain %s already", name, b.driven[name])
	case statement.Key == "stderr" && len(statement.Values) != c.size:
		return b.file.Errorf(statement.Pos, "%s needs one standard deviation for each of the %d regimes of %s, not %d", name, c.size, c.name, len(statement.Values))
	case statement.Key == "jump" && (c.size != 2 || len(statement.Values) != 1):
		return b.file.Errorf(statement.Pos, "jump takes one value, the high regime's level less the low one's, and needs a chain of two regimes")
	case statement.Key == "jump" && len(c.jumps) > 0:
		return b.file.Errorf(statement.Pos, "a chain has one jump; use %s, scaled, wherever else the regime moves a level", c.jumps[0].name)
	}
	b.driven[name] = c.name
	driven := chainShock{name: name, values: b.constants(statement.Values)}
	if statement.Key == "jump" {
		c.jumps = append(c.jumps, driven)
		return nil
	}
	c.deviations = append(c.deviations, driven)
	if len(c.deviations)+len(c.jumps) > 1 || c.size != 2 {
		return nil // only the first shock of a two-state chain says which regime is high
	}
	low, high := statement.Values[0], statement.Values[1]
	if plainValue(low) > plainValue(high) {
		return b.file.Errorf(statement.Pos, "the first regime of a chain is called low and the second high, so give the smaller standard deviation of %s first", name)
	}
	if low.Form == modfile.Reference && high.Form == modfile.Reference && low.Symbol != high.Symbol {
		c.ordered = []string{low.Symbol.Name, high.Symbol.Name}
	}
	return nil
}

// plainValue returns the value of a number or a parameter, and NaN for any other expression.
func plainValue(e modfile.Expr) float64 {
	switch {
	case e.Form == modfile.Number:
		return e.Value
	case e.Form == modfile.Reference && e.Symbol.Kind == modfile.Parameter:
		return e.Symbol.Value
	}
	return math.NaN()
}

func (b *blocks) readYieldCurve(block modfile.Block) error {
	functions := map[string]*int{
		"log_discount_factor": &b.pricing.discount, "inflation": &b.pricing.inflation,
		"log_dividend": &b.pricing.dividend, "trend_growth": &b.pricing.growth,
	}
	for _, statement := range block.Statements {
		var err error
		if place, ok := functions[statement.Key]; ok {
			err = b.readFunction(place, statement)
		} else if _, ok := bondSeries[statement.Key]; ok {
			err = b.readOutput(statement)
		} else {
			err = b.unknownKey(block, statement, slices.Concat(slices.Sorted(maps.Keys(functions)), slices.Sorted(maps.Keys(bondSeries))))
		}
		if err != nil {
			return err
		}
	}
	if b.pricing.discount == absent {
		return b.file.Errorf(block.Pos, "a yield_curve needs the log of the nominal discount factor from t to t+1, as in `log_discount_factor = log(beta) + c - c(+1) - pie(+1);`")
	}
	return nil
}

func (b *blocks) readFunction(place *int, statement modfile.Statement) error {
	if statement.Name != "" || len(statement.Values) != 1 {
		return b.file.Errorf(statement.Pos, "expected `%s = expression;`", statement.Key)
	}
	if *place != absent {
		return b.file.Errorf(statement.Pos, "%s is given twice", statement.Key)
	}
	ahead := false
	statement.Values[0].Walk(func(e modfile.Expr) {
		if e.Form == modfile.Reference && (e.Lag > 1 || e.Lag == 1 && !e.Symbol.Predetermined) {
			ahead = true
		}
	})
	if ahead && place != &b.pricing.discount {
		return b.file.Errorf(statement.Pos, "%s is that of period t and can have no lead; pricing moves it ahead by itself", statement.Key)
	}
	*place = len(b.extras.Functions)
	b.extras.Functions = append(b.extras.Functions, statement.Values[0])
	return nil
}

func (b *blocks) readOutput(statement modfile.Statement) error {
	maturity := math.NaN()
	if len(statement.Values) == 1 && statement.Values[0].Form == modfile.Number {
		maturity = statement.Values[0].Value
	}
	if statement.Name == "" || maturity != math.Trunc(maturity) || maturity < 1 || maturity > maxMaturity {
		return b.file.Errorf(statement.Pos, "expected a name and a whole number of periods from 1 to %d, as in `%s y40 = 40;`", maxMaturity, statement.Key)
	}
	b.pricing.outputs[statement.Name] = output{statement.Key, int(maturity)}
	return nil
}

func (b *blocks) unknownKey(block modfile.Block, statement modfile.Statement, known []string) error {
	return b.file.Errorf(statement.Pos, "a %s has no statement %q; %s", block.Kind, statement.Key, spelling.Hint(statement.Key, known))
}
