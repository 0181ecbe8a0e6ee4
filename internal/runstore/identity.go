package runstore

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// Hash returns 16 hexadecimal digits that stand for the identity.
func (id Identity) Hash() string {
	content, _ := json.Marshal(id) // an Identity holds nothing that JSON refuses
	return Checksum(content)[:16]
}

// Checksum returns the SHA-256 hash of content, in hexadecimal.
func Checksum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Changes say in words how a run that was begun differs from the one now asked for.
type Changes struct {
	Options, Data []string
	Model         []string // its name, the list of its parameters, and their values
	Priors        []string
}

// All returns the changes in one list.
func (c Changes) All() []string { return slices.Concat(c.Options, c.Data, c.Model, c.Priors) }

// Changes compares all that can be compared without evaluating the model.
func (id Identity) Changes(asked Identity) Changes {
	var options, data, model, priors differences
	options.compareOptions(id.Options, asked.Options)
	data.compareData(id.Data, asked.Data)
	model.compareModels(id.Model, asked.Model, &priors)
	return Changes{options, data, model, priors}
}

type differences []string

func (d *differences) add(format string, args ...any) { *d = append(*d, fmt.Sprintf(format, args...)) }

// compare notes a change in how a value prints, and reports whether there was none.
func (d *differences) compare(what string, was, is any) bool {
	show := func(value any) string {
		if text := fmt.Sprint(value); text != "" && text != "[]" {
			return text
		}
		return "none"
	}
	if show(was) != show(is) {
		d.add("%s was %s and is now %s", what, show(was), show(is))
	}
	return show(was) == show(is)
}

func (d *differences) compareOptions(was, is Options) {
	sameSampler := d.compare("the sampler", was.Sampler, is.Sampler)
	sameChains := d.compare("the number of chains", was.Chains, is.Chains)
	sameDraws := d.compare("the number of draws", was.Draws, is.Draws)
	// The default warm-up and starts follow from the others.
	if d.compare("the thinning", was.Thin, is.Thin) && sameSampler && sameChains && sameDraws {
		d.compare("the warm-up", was.Warmup, is.Warmup)
		d.compare("the number of starts", was.Starts, is.Starts)
	}
	d.compare("the seed", was.Seed, is.Seed)
	d.compare("the list of blocks", was.Blocks, is.Blocks)
	d.compare("the filter", was.Filter, is.Filter)
	d.compare("the number of particles", was.Particles, is.Particles)
}

func (d *differences) compareData(was, is *Data) {
	if was == nil || is == nil {
		if was != is {
			d.add("only one of the two has data")
		}
		return
	}
	sameSpan := d.compare("the sample", was.Span, is.Span)
	if !d.compare("the list of columns", was.Columns, is.Columns) || !sameSpan || was.Checksum == is.Checksum {
		return
	}
	before := len(*d)
	for i, name := range was.Columns {
		if i < len(was.ColumnChecksums) && was.ColumnChecksums[i] != is.ColumnChecksums[i] {
			d.add("the values of %s in the data have changed", name)
		}
	}
	if len(*d) == before {
		d.add("the data have changed")
	}
}

func (d *differences) compareModels(was, is Model, priors *differences) {
	if !was.IsCalledAs(is) && !d.compare("the model", was.Name, is.Name) || !d.compare("the list of parameters", was.Names(), is.Names()) {
		return
	}
	const rounding = 1e-13 // a value may be the result of a formula
	for i, old := range was.Parameters {
		now := is.Parameters[i]
		if old.Prior == "" || now.Prior == "" {
			d.compare("the prior of "+old.Name, old.Prior, now.Prior)
		} else {
			priors.compare("the prior of "+old.Name, old.Prior, now.Prior)
		}
		priors.compare("the parameter below "+old.Name, old.Above, now.Above)
		if isNear := math.Abs(float64(old.Value-now.Value)) <= rounding*math.Abs(float64(old.Value)); !isNear && (old.Value.isFinite() || now.Value.isFinite()) {
			d.compare("the value of "+old.Name, old.Value, now.Value)
		}
	}
}

// IsCalledAs reports whether two models go by one name. A model file goes by its path, which may be spelt in several ways.
func (m Model) IsCalledAs(other Model) bool {
	sameFile := m.IsFile() && filepath.Base(m.Name) == filepath.Base(other.Name)
	return m.Name == other.Name || sameFile || m.Fingerprint != "" && m.Fingerprint == other.Fingerprint
}

// IsFile reports whether the model was read from a .mod file.
func (m Model) IsFile() bool { return strings.EqualFold(filepath.Ext(m.Name), ".mod") }

// Names returns the names of the model's parameters.
func (m Model) Names() []string {
	names := make([]string, len(m.Parameters))
	for i, parameter := range m.Parameters {
		names[i] = parameter.Name
	}
	return names
}
