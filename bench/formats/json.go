// Decodes or encodes JSON. The arguments are the work, the shape of the data and the input; for encoding also how often
// to repeat the input's elements, and the output.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
)

type Address struct {
	City   string `json:"city"`
	Street string `json:"street"`
}

type Order struct {
	Address Address  `json:"address"`
	ID      int64    `json:"id"`
	Note    *string  `json:"note"`
	Paid    bool     `json:"paid"`
	Price   float64  `json:"price"`
	Tags    []string `json:"tags"`
}

func weighOrder(order Order) int64 {
	sum := len(order.Address.City) + len(order.Address.Street) + len(order.Tags)
	if order.Note != nil {
		sum += len(*order.Note)
	}
	if order.Paid {
		sum++
	}
	return order.ID + int64(sum) + int64(order.Price*100)
}

func weighPoint(point []float64) int64 { return int64(point[0]*1e9) + int64(point[1]*1e9) }

func weighValue(value any) int64 {
	sum := int64(1)
	switch value := value.(type) {
	case []any:
		for _, element := range value {
			sum += weighValue(element)
		}
	case map[string]any:
		for _, member := range value {
			sum += weighValue(member)
		}
	case string:
		return int64(len(value))
	}
	return sum
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func run[T any](args []string, weigh func(T) int64) {
	text, err := os.ReadFile(args[3])
	check(err)
	var elements []T
	check(json.Unmarshal(text, &elements))
	if args[1] == "decode" {
		var sum int64
		for _, element := range elements {
			sum += weigh(element)
		}
		fmt.Println(sum)
		return
	}
	count, err := strconv.Atoi(args[4])
	check(err)
	var repeated []T
	for i := 0; i < count; i++ {
		repeated = append(repeated, elements...)
	}
	if args[1] == "indent" {
		text, err = json.MarshalIndent(repeated, "", "  ")
	} else {
		text, err = json.Marshal(repeated)
	}
	check(err)
	check(os.WriteFile(args[5], text, 0o666))
}

func main() {
	switch os.Args[2] {
	case "orders":
		run(os.Args, weighOrder)
	case "points":
		run(os.Args, weighPoint)
	default:
		run(os.Args, weighValue)
	}
}
