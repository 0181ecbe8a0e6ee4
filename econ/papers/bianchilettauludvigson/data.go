package bianchilettauludvigson

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/frames/datasets"
	"github.com/econb/econb/internal/home"
)

const (
	returnColumn  = "excess_return"
	pceColumn     = "c_pce"
	authorsColumn = "cay_ms_authors"

	fetchAdvice   = "`econb data fetch cay-2013` gets the authors' file."
	returnsAdvice = "Stock returns are absent: `econb data fetch fama-french` gets them."
)

var macroSeries = []string{"gdp_growth", "inflation", "fed_funds"}

// Data returns the paper's quarterly series:
//
//	c, a, y                           log real consumption, wealth and labour income a head
//	c_pce                             the same for total consumption
//	excess_return                     the log stock return less the bill rate, if there is a source
//	gdp_growth, inflation, fed_funds  in percent, the first two over four quarters
//
// They come from the data folder, ECONB_DATA. The order of preference is the paper's own
// file (cay-2013), the authors' latest (cay), series built by [Build], and [Simulated].
// The frame's remarks name each source.
func Data() (*frames.Frame, error) { return ReadData("") }

// ReadData reads the series of [Data] from a folder of downloads, or from a file with
// columns c, a and y in any of the authors' three layouts or your own. Other series that
// the file lacks come from downloads beside it or in the data folder, or else from the
// shipped series. For "" it is Data.
func ReadData(path string) (*frames.Frame, error) {
	from, isFile, err := locate(path)
	if err != nil {
		return nil, err
	}
	var data *frames.Frame
	if isFile {
		data, err = readRelation(path)
	} else if data, err = from.relation(); datasets.IsMissing(err) {
		return Simulated(1)
	}
	if err != nil {
		return nil, err
	}
	return from.complete(data)
}

// locate returns the folders that go with a path given to [ReadData].
func locate(path string) (from sources, isFile bool, err error) {
	folder, err := datasets.Folder()
	if path == "" {
		return sources{folder}, false, err
	}
	if info, err := os.Stat(home.Expand(path)); err == nil && info.IsDir() {
		return sources{path}, false, nil
	}
	return sources{filepath.Dir(path), folder}, true, err
}

// sources are the folders in which downloads are sought, in order.
type sources []string

func (s sources) open(name string, options ...frames.ReadOption) (frame *frames.Frame, err error) {
	for _, folder := range s {
		if frame, err = datasets.OpenIn(folder, name, options...); !datasets.IsMissing(err) {
			break
		}
	}
	return frame, err
}

// relation returns c, a and y from the best source at hand.
func (s sources) relation() (*frames.Frame, error) {
	for _, name := range []string{"cay-2013", "cay"} {
		if data, err := s.open(name); err == nil {
			return tidy(data, "the authors' file "+name)
		} else if !datasets.IsMissing(err) {
			return nil, err
		}
	}
	accounts, err := s.accounts()
	if err != nil {
		return nil, err
	}
	return Build(accounts)
}

func readRelation(path string) (*frames.Frame, error) {
	data, err := frames.Read(path, frames.Needing("c", "a", "y", "c (pce)", "w", realNetWorth))
	if err != nil {
		return nil, err
	}
	if data.Has(realNetWorth) && !data.Has("c") { // FRED-QD
		accounts, err := withFREDQD(data)
		if err != nil {
			return nil, err
		}
		return Build(accounts)
	}
	if data, err = tidy(data, filepath.Base(path)); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// tidy keeps the columns that the paper uses, under their usual names, in the quarters that have c, a and y.
func tidy(file *frames.Frame, source string) (*frames.Frame, error) {
	aliases := map[string]string{"c (pce)": "c", "w": "a", "cay^ms": authorsColumn, "c_pce_2019": pceColumn}
	var err error
	for _, old := range file.Names() {
		if usual, ok := aliases[strings.ToLower(old)]; ok && !file.Has(usual) {
			if file, err = file.Rename(old, usual); err != nil {
				return nil, err
			}
		}
	}
	if file, err = relationSample(file); err != nil {
		return nil, err
	}
	optional := slices.DeleteFunc(append([]string{pceColumn, returnColumn, authorsColumn}, macroSeries...),
		func(name string) bool { return !file.Has(name) })
	kept := append([]string{"c", "a", "y"}, optional...)
	if file, err = file.Select(kept...); err != nil {
		return nil, err
	}
	return file.WithRemarks(fmt.Sprintf("From %s: %s.", source, strings.Join(kept, ", "))), nil
}

// relationSample returns the quarters of the data that have c, a and y.
func relationSample(data *frames.Frame) (*frames.Frame, error) {
	if data.Frequency() != frames.Quarterly {
		return nil, fmt.Errorf("the data are %s, but the paper's are quarterly", data.Frequency())
	}
	relation, err := data.Select("c", "a", "y")
	if err != nil {
		return nil, fmt.Errorf("the paper needs log consumption c, wealth a and income y: %w", err)
	}
	if relation, err = relation.Balanced(); err != nil {
		return nil, err
	}
	return data.Between(relation.Start(), relation.End())
}

// columns reads several columns and keeps the first error.
type columns struct{ err error }

func (c *columns) of(data *frames.Frame, name string) []float64 {
	values, err := data.Column(name)
	if c.err == nil {
		c.err = err
	}
	return values
}
