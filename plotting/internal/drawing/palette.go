package drawing

import (
	"cmp"
	"image"
	"image/color"
	"slices"
)

// paletted reduces an opaque image to its 256 commonest colours. A figure has a
// few flat colours and the blends along their edges, so it looks the same.
func paletted(img *image.RGBA) *image.Paletted {
	const shades = 1 << 15 // five bits each of red, green and blue
	type shade struct {
		pixels int
		sum    [3]int
		index  uint8
	}
	all := make([]shade, shades)
	shadeAt := func(i int) *shade {
		return &all[int(img.Pix[i]>>3)<<10|int(img.Pix[i+1]>>3)<<5|int(img.Pix[i+2]>>3)]
	}
	var used []*shade
	for i := 0; i < len(img.Pix); i += 4 {
		s := shadeAt(i)
		if s.pixels++; s.pixels == 1 {
			used = append(used, s)
		}
		s.sum[0] += int(img.Pix[i])
		s.sum[1] += int(img.Pix[i+1])
		s.sum[2] += int(img.Pix[i+2])
	}
	slices.SortStableFunc(used, func(a, b *shade) int { return cmp.Compare(b.pixels, a.pixels) })

	var palette color.Palette
	for _, s := range used {
		mean := func(channel int) uint8 { return uint8((s.sum[channel] + s.pixels/2) / s.pixels) }
		c := color.RGBA{R: mean(0), G: mean(1), B: mean(2), A: 255}
		if len(palette) < 256 {
			palette = append(palette, c)
		}
		s.index = uint8(palette.Index(c))
	}
	reduced := image.NewPaletted(img.Bounds(), palette)
	for i := range reduced.Pix {
		reduced.Pix[i] = shadeAt(4 * i).index
	}
	return reduced
}
