package table

import (
	"fmt"
	"testing"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table/datex"
)

func datexSite(id, values string) string {
	return `<siteMeasurements><measurementSiteReference id="` + id + `"/><measurementTimeDefault>T</measurementTimeDefault>` + values + `</siteMeasurements>`
}

func datexValue(index int, data string) string {
	return fmt.Sprintf(`<measuredValue index="%d"><measuredValue><basicData>%s</basicData></measuredValue></measuredValue>`, index, data)
}

func datexFlow(x int) string {
	return fmt.Sprintf(`<vehicleFlow><vehicleFlowRate>%d</vehicleFlowRate></vehicleFlow>`, x)
}

func datexSpeed(x int) string {
	return fmt.Sprintf(`<averageVehicleSpeed><speed>%d</speed></averageVehicleSpeed>`, x)
}

// datexStreams describes a flow and a speed for each of some pairs of a lane and a class.
func datexStreams(pairs ...string) (text string) {
	for i := range len(pairs) {
		text += fmt.Sprintf(`<measurementSpecificCharacteristics index="%d"><specificLane>%s</specificLane><specificVehicleCharacteristics>`+
			`<vehicleType>%s</vehicleType></specificVehicleCharacteristics></measurementSpecificCharacteristics>`, i+1, pairs[i&^1], pairs[i|1])
	}
	return text
}

// datexPairs gives flows and speeds in turn.
func datexPairs(numbers ...int) (text string) {
	for i, x := range numbers {
		text += datexValue(i+1, []func(int) string{datexFlow, datexSpeed}[i%2](x))
	}
	return text
}

var datexSites = `<measurementSiteTable><measurementSiteRecord id="1"><measurementSiteName><values><value>A1</value></values></measurementSiteName>` +
	datexStreams("lane1", "lorry", "lane1", "anyVehicle", "lane2", "car", "lane2", "lorry") +
	`<measurementSiteLocation><locationForDisplay><latitude>52</latitude><longitude>5</longitude></locationForDisplay></measurementSiteLocation>` +
	`</measurementSiteRecord><measurementSite id="2">` + datexStreams("lane1", "anyVehicle", "allLanesCompleteCarriageway", "anyVehicle") +
	`<gmlLineString srsName="EPSG:32631"><posList>500000 0 500100 0</posList></gmlLineString></measurementSite></measurementSiteTable>`

const datexElaborated = `<payload xmlns="http://datex2.eu/schema/3/common"><publicationTime>P</publicationTime>
<physicalQuantity><pertinentLocation><predefinedLocationReference id="a"/></pertinentLocation><basicData>
<measurementOrCalculationTime><period><startOfPeriod>S</startOfPeriod><endOfPeriod>E</endOfPeriod></period></measurementOrCalculationTime>
<travelTime><duration>80</duration></travelTime><freeFlowTravelTime><duration>60</duration></freeFlowTravelTime>
<normallyExpectedTravelTime><duration>70</duration></normallyExpectedTravelTime></basicData></physicalQuantity>
<physicalQuantity><forecast>true</forecast><pertinentLocation><predefinedLocationReference id="a"/></pertinentLocation>
<basicData><travelTime><duration>99</duration></travelTime></basicData></physicalQuantity></payload>`

func TestDATEXVersions(t *testing.T) {
	check(t, Options{},
		tableCase{`<siteMeasurements><measurementSiteReference>a</measurementSiteReference><measurementTimeDefault>T</measurementTimeDefault>
			<measuredValue index="1"><basicDataValue><vehicleFlow>420</vehicleFlow></basicDataValue></measuredValue>
			<measuredValue index="2"><basicDataValue><concentration>9</concentration><occupancy>7</occupancy></basicDataValue></measuredValue></siteMeasurements>`,
			"time|segment|volume|occupancy|density / T|a|420|7|9", ""},
		tableCase{datexSite("a", datexPairs(60, 50)) + datexSite("b", datexPairs(0, -1)) + datexSite("c", datexPairs(0, 0)) + datexSite("d", datexPairs(60, 0)) +
			datexSite("e", datexValue(1, `<averageVehicleSpeed><dataError>true</dataError><speed>9</speed></averageVehicleSpeed>`)),
			"time|segment|speed|volume / T|a|50|60 / T|b||0 / T|c||0 / T|d|0|60 / T|e||", ""},
		tableCase{`<siteMeasurements><measurementSiteReference id="a"/><physicalQuantity index="1"><physicalQuantity><basicData>` + datexSpeed(50) +
			`<maximumSpeed><speed>90</speed></maximumSpeed></basicData></physicalQuantity></physicalQuantity>
			<measurementTimeDefault><timeValue>T</timeValue></measurementTimeDefault></siteMeasurements>`, "time|segment|speed / T|a|50", ""},
		tableCase{datexElaborated, "time|segment|travel_time|free_flow_travel_time|congestion_index / S|a|80|60|25", `forecasts are left out: 1, such as at "a"`},
		tableCase{`<d2LogicalModel><publicationTime>P</publicationTime><elaboratedData id="a"><basicData>` + datexSpeed(50) + `</basicData></elaboratedData>
			<elaboratedData id="a"><basicData>` + datexFlow(60) + `</basicData></elaboratedData></d2LogicalModel>`,
			"time|segment|speed|volume / P|a|50|60", "take that of the publication"},
		tableCase{datexSites, "site|name|longitude|latitude|lanes / 1|A1|5|52| / 2||3|0|", ""},
	)
}

func TestDATEXLanesAndClasses(t *testing.T) {
	f, err := fileOf("sites", datexSites)
	if err != nil {
		t.Fatal(err)
	}
	// Lane 1 has 600 vehicles at 100 km/h, its lorries among them, and lane 2 has 400 at 50 on average.
	data := datexSite("1", datexPairs(100, 80, 600, 100, 300, 60, 100, 20))
	check(t, Options{Sites: func() (datex.Sites, error) { return SiteTables([]source.File{f}) }},
		tableCase{data + datexSite("2", datexPairs(100, 80, 300, 70)), "time|segment|speed|volume|longitude|latitude / T|1|80|1000|5|52 / T|2|70|300|3|0", ""},
		tableCase{datexSite("1", datexPairs(100, 80, 600, 100, -1, -1, -1, -1)), "time|segment|speed|longitude|latitude / T|1|100|5|52", ""},
	)
	check(t, Options{}, tableCase{datexSite("1", datexPairs(100, 80, 300, 40)), "time|segment|speed / T|1|50", "no site table says"})
}
