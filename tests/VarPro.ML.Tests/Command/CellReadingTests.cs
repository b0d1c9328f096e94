using System.Globalization;
using VarPro.ML.Files;
using VarPro.ML.Files.Cells;
using VarPro.ML.Files.Sources;

namespace VarPro.ML.Tests.Command;

/// <summary>Each case is one column, with bars between its cells.</summary>
public sealed class CellReadingTests : IDisposable
{
    private readonly Folder _folder = new();

    [Theory]
    [InlineData("1,234.5|12|1,234", "1234.5|12|1234")]
    [InlineData("1.234,5|12|1.234", "1234.5|12|1234")]
    [InlineData("1 234,5|1\u202F000|0,125", "1234.5|1000|0.125")]
    [InlineData("1'234.5|12,34,567.5|1.234.567", "1234.5|1234567.5|1234567")]
    [InlineData("$1,200.50|-$3.00|($4.00)|5.00-", "1200.5|-3|-4|-5")]
    [InlineData("1,5 €|EUR 2,5|−3,0|+4,25", "1.5|2.5|-3|4.25")]
    [InlineData("12.3%|7 %|-0.1%", "0.123|0.07|-0.001")]
    [InlineData("1e3|1.5E-2|.5|5.|-inf|Infinity", "1000|0.015|0.5|5|-Infinity|Infinity")]
    [InlineData("1|NA|n/a|#N/A|nan|NULL|?| ", "1|||||||")]
    [InlineData("Yes|no|TRUE|false|1|0|NA", "1|0|1|0|1|0|")]
    [InlineData(
        "2024-01-05|2024/01/06|5 Jan 2024|Jan 6th, 2024|07-Jan-24|2024-01-05T12:00:00Z|2024-01-05 20:00+02:00",
        "45296|45297|45296|45297|45298|45296.5|45296.75"
    )]
    [InlineData("13/01/2024|01/02/2024", "45304|45323")]
    [InlineData("1/13/24|1/2/2024 6:00 PM", "45304|45293.75")]
    [InlineData("05.01.2024|06.01.2024", "45296|45297")]
    [InlineData("06:00|36:00:00|6:00 pm", "0.25|1.5|0.75")]
    [InlineData("A1|007|B 2|May|1-2|1.2.3|None", "A1|007|B 2|May|1-2|1.2.3|None")]
    [InlineData("１２.５|3", "12.5|3")]
    [InlineData("Ko\u0308ln|Köln|Ｌｙｏｎ|m²", "Köln|Köln|Lyon|m²")]
    public void CellsBecomeTheRightValues(string cells, string expected) => Assert.Equal(expected, Values(Column(cells)));

    [Theory]
    [InlineData("1|2|oops|4", "1|2||4", "such as 'oops' in row 4")]
    [InlineData("1|2|3+|3+|2", "1|2|3+|3+|2", "read as categories because of cells such as '3+'")]
    [InlineData("1,234|12", "1234|12", "a decimal point was assumed")]
    [InlineData("1.5|2,5", "1.5|2.5", "mixes decimal points and decimal commas")]
    [InlineData("01/02/2024|03/04/2024", "45293|45355", "month was taken to come first")]
    [InlineData("Lyon|lyon.|Rome", "Lyon|lyon.|Rome", "'Lyon' and 'lyon.' count as different")]
    [InlineData("Lyon|Rome|Total", "Lyon|Rome|Total", "Row 4 looks like a total")]
    public void ADoubtfulReadingIsAnnounced(string cells, string expected, string note)
    {
        Loaded table = Column(cells);

        Assert.Equal(expected, Values(table));
        table.Notes(note);
    }

    [Fact]
    public void CellsFarBelowTheFirstRowsStillDecideTheColumn()
    {
        string early = string.Concat(Enumerable.Repeat("1.500|", 300));

        Assert.Equal("1500|1", Column(early + "2,5").Rows[1]);
        Assert.Equal("1.500|1", Column(early + string.Join('|', Enumerable.Repeat("word", 400))).Rows[1]);
        Column(early + "word").Notes("'word' in row 302");
    }

    [Fact]
    public void AColumnsKindCanBeForced()
    {
        Assert.Equal("01|1.0|1", Values(Column("01|1.0|1", new() { Categorical = ["a"] })));
        Assert.Equal("1||", Values(Column("1|low|low", new() { Numeric = ["A"] })));
    }

    [Fact]
    public void TheFastParserAgreesWithTheFrameworks() => RandomTables.ForSeeds(3000, random =>
        {
            string text = (random.Normal() * Math.Pow(10, random.Next(-8, 20))).ToString(
                $"{"FGE"[random.Next(3)]}{random.Next(18)}",
                CultureInfo.InvariantCulture
            );

            Assert.NotEqual(Marks.None, PlainNumber.Parse(text, out double value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        });

    public void Dispose() => _folder.Dispose();

    private static string Values(Loaded table) => string.Join('|', table.Rows.Skip(1).Select(row => row[..^2]));

    private Loaded Column(string cells, TableOptions? settings = null) =>
        Loaded.From(_folder.Write("cells.tsv", "a\ty\n" + string.Concat(cells.Split('|').Select(cell => cell + "\t1\n"))), settings);
}
