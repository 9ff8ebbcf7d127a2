package layout

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tailback/tailback/road"
)

// measureWords are the words that name a measure within a longer name. A name with words
// of two measures, such as "Traffic Flow Speed", has the first.
var measureWords = []struct {
	measure road.Measure
	words   words
}{
	{road.Saturation, vocabulary("saturation")},
	{road.TravelTime, vocabulary("traveltime journeytime reisezeit fahrzeit reistijd")},
	{road.Speed, vocabulary("speed spd velocity geschwindigkeit vitesse velocidad velocidade velocita velocità snelheid hastighet mph kmh kph kmph")},
	{road.Occupancy, vocabulary("occupancy occ occupation ocupacion ocupación belegung bezetting")},
	{road.Density, vocabulary("density dichte densidad densité")},
	{road.Volume, vocabulary("volume vol flow count intensity intensidad intensiteit debit débit volumen verkehrsstärke anzahl vph")},
}

var (
	// plainWords leave a measure what it is: "Current Speed" is the speed, and "Speed Limit" is not.
	plainWords = vocabulary(`current curr actual measured observed live value total sum all average avg mean harmonic arithmetic
		traffic vehicle vehicles veh kfz carriageway link segment station section detector det mq of in per the de d taux
		media moyenne mittlere gemiddelde pct percent rate h hr hour hourly horaire ms mps s sec secs seconds minutes mins`)
	// otherWords make it something else than the reading itself.
	otherWords = vocabulary(`limit free freeflow ff reference ref historic historical typical posted std stddev dev deviation variance
		band bin category class type id unit units code flag index ratio error quality lane lanes sample samples date`)
	// statisticWords describe readings. No road is named by them alone.
	statisticWords = vocabulary(`min max minimum maximum median mean average avg std stddev total sum observed points samples sample
		quality qualitaet qualität confidence status valid validity flag error errors imputed index version type interval period
		duration headway gap delay length lanes day week weekday month year hour minute stunde percent pct`)

	rateWords = vocabulary("rate intensity intensidad intensiteit debit débit verkehrsstärke")

	periodInName = regexp.MustCompile(`(?i)\d+[ _-]?(minutes?|mins?|hours?)\b`)
	hourlyInName = regexp.MustCompile(`(?i)(/|per[ _]?|veh_)(h|hr|hour)\b|vph`)
	// The pairs are joined so that each is one word.
	wordPairs = strings.NewReplacer(" travel time ", " traveltime ", " journey time ", " journeytime ", " km h ", " kmh ", " km hr ", " kmh ",
		" miles per hour ", " mph ", " m s ", " mps ", " v kfz ", " speed ", " q kfz ", " volume ")
)

// meaning is what the words of a column's name say of its values.
type meaning struct {
	Value
	// plain says that the name has no word that could make the column something else than
	// the readings of that measure, and other that it has one that does.
	plain, other bool
	rate         bool // it is a volume with no unit, by a word that traffic engineers use for vehicles per hour
}

// meaningOf reads a name word by word. The measure is "" if no word names one.
func meaningOf(name string) (m meaning) {
	w := vocabulary(wordPairs.Replace(" " + strings.Join(wordsOf(periodInName.ReplaceAllString(name, " ")), " ") + " "))
	for _, known := range measureWords {
		if w.hasAny(known.words) {
			m.Measure, m.plain, m.other = known.measure, w.allIn(known.words, plainWords), w.hasAny(otherWords)
			break
		}
	}
	if at := slices.IndexFunc(w, func(word string) bool { return speedUnits[word] > 0 }); at >= 0 {
		m.SpeedUnit = speedUnits[w[at]]
	}
	m.Hourly = m.Measure == road.Volume && hourlyInName.MatchString(name)
	m.rate = m.Measure == road.Volume && !m.Hourly && w.hasAny(rateWords) && !periodInName.MatchString(name)
	switch {
	case m.Measure != road.TravelTime:
	case w.hasAny(vocabulary("minutes mins")) || w[len(w)-1] == "min":
		m.TimeUnit = 60
	case w.has("ms"):
		m.TimeUnit = 0.001
	case w.hasAny(vocabulary("s sec secs seconds")):
		m.TimeUnit = 1
	}
	return m
}
