using System.Text;
using System.Text.RegularExpressions;
using VarPro.ML.Importance;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>What spreadsheets, instruments and other programs put around and inside a table.</summary>
public sealed class ExportTests : IDisposable
{
    private static readonly int[] Items = [.. Enumerable.Range(1, 24)];

    private readonly Folder _folder = new();

    [Theory]
    [InlineData("Totals")]
    [InlineData("Grand Total")]
    [InlineData("")]
    public void TotalsAndSubtotalsThatAddUpAreLeftOut(string last)
    {
        string Rows(int[] items) => string.Concat(items.Select(item => Invariant($"k{item / 13},{item},{item * 0.37:F2}\n")));
        string Total(string name, int[] items) => Invariant($"{name},{items.Sum()},{items.Sum() * 0.37:F1}\n");

        Loaded table = Read(
            $"kind,n,y\n{Rows(Items[..12])}{Total("k0 Total", Items[..12])}{Rows(Items[12..])}{Total("Subtotal", Items[12..])}{Total(last, Items)}"
        );

        Assert.Equal(Read("kind,n,y\n" + Rows(Items)).Rows, table.Rows);
        table.Notes("3 row(s) of totals, the first being row 14");
    }

    [Theory]
    [InlineData("{0},{1},{2}", "", "")]
    [InlineData("{0},{1},{2}", "", "Grand Total")]
    [InlineData("{1},{2},{0}", "Subtotal", "Total")]
    public void TotalsNeedNoNameUnderAGrandTotalAndMayHaveItAfterTheirNumbers(string order, string subtotal, string total)
    {
        string Row(string name, object n, object y) => string.Format(null, order, name, n, y) + "\n";
        string Rows(int[] items) => string.Concat(items.Select(item => Row($"k{item / 13}", item, item * item)));
        string Sum(string name, int[] items) => Row(name, items.Sum(), items.Sum(item => item * item));
        string header = Row("kind", "n", "y");

        Loaded table = Read(
            header + Rows(Items[..12]) + Sum(subtotal, Items[..12]) + Rows(Items[12..]) + Sum(subtotal, Items[12..]) + Sum(total, Items)
        );

        Assert.Equal(Read(header + Rows(Items)).Rows, table.Rows);
        table.Notes("3 row(s) of totals, the first being row 14");
    }

    [Fact]
    public void AnUnnamedRowThatAddsUpByChanceIsData() =>
        Assert.Equal(15, Read($"kind,n,y\n{string.Concat(Enumerable.Repeat("a,1,2\n", 11))},11,22\na,5,5\n,4,4\n").Rows.Length);

    [Fact]
    public void WhereOtherColumnsDisagreeOnTheDecimalMarkAnAmbiguousOneGetsANote() =>
        Read("seats;rate;y\n3.968;0,5;1.5\n961;0,25;2.25\n1.712;1;3.5\n").Notes("In 'seats', numbers such as 1,234 or 1.234");

    [Fact]
    public void ATotalThatDoesNotAddUpStaysWithANote()
    {
        Loaded table = Read($"shop,y\n{string.Concat(Items.Select(item => $"s{item},{item}\n"))}Total,299\n");

        Assert.Equal("Total|299", table.Rows[^1]);
        table.Notes("Row 26 looks like a total");
    }

    [Fact]
    public void ReviewsThatHoldTheWordAreNoTotals() =>
        Assert.Equal(
            6,
            Read("review,stars,y\nfine,4,1\ntotal junk,4,1\nbad,1,0\na total waste of my time,9,0\ntotal rubbish,,1\n").Rows.Length
        );

    [Theory]
    [InlineData("-,kg,cm\n", 1)]
    [InlineData(",Open-Ended Response,Response\n", 1)]
    [InlineData("Where?,How heavy?,How tall?\n{id1},{id2},{id3}\n", 2)]
    public void RowsOfUnitsOrQuestionsAreMoreOfTheHeader(string further, int count)
    {
        string rows = string.Concat(Items.Select(item => $"t{item % 3},{item},{item * item}\n"));

        Loaded table = Read("town,w,y\n" + further + rows);

        Assert.Equal(Read("town,w,y\n" + rows).Rows, table.Rows);
        table.Notes($"{count} row(s) under the header");
        Assert.Equal(
            25 + count,
            Loaded.From(_folder.Write("b.csv", "town,w,y\n" + further + rows), new() { HasHeader = true }).Rows.Length
        );
    }

    [Theory]
    [InlineData("t1,unknown,none\n")]
    [InlineData("new,unknown,7\n")]
    public void AFirstRowWithStrayWordsIsStillData(string first) =>
        Assert.Equal(26, Read("town,w,y\n" + first + string.Concat(Items.Select(item => $"t{item % 3},{item},{item}\n"))).Rows.Length);

    [Theory]
    [InlineData("{0}.5 kg", "3.5", "numbers of 'kg'")]
    [InlineData("{0}°C", "3", "numbers of '°C'")]
    [InlineData("{0} K", "3", "numbers of 'K'")]
    [InlineData("\"{0},25 m/s\"", "3.25", "numbers of 'm/s'")]
    [InlineData("${0}.6M", "3600000", "thousands, millions")]
    [InlineData("£{0}m", "3000000", "thousands, millions")]
    [InlineData("{0}{1}", "3000", "thousands, millions")]
    [InlineData("{0} {2}", "3 lb", "different units: 'lb', 'kg'")]
    public void NumbersWithAUnitOrAMagnitudeAreNumbers(string pattern, string third, string note)
    {
        string Cell(int item) => string.Format(null, pattern, item, new[] { "K", "M", "" }[item % 3], item % 2 == 1 ? "lb" : "kg");

        Loaded table = Read("w,y\n" + string.Concat(Items.Select(item => Cell(item) + ",1\n")));

        Assert.Equal(third + "|1", table.Rows[3]);
        table.Notes(note);
    }

    [Fact]
    public void AFewValuesWithLettersAreCategories() =>
        Assert.Equal("4WD|1", Read("w,y\n" + string.Concat(Items.Select(item => $"{2 + item % 2 * 2}WD,1\n"))).Rows[1]);

    [Fact]
    public void NewRowsMayRepeatTheUnitOrLeaveItOutButNotChangeIt()
    {
        string rows = string.Concat(Enumerable.Range(0, 100).Select(row => $"{row * 37 % 100} kg,{row * 37 % 100}\n"));
        Tool.Run("train", _folder.Write("a.csv", "w,y\n" + rows), "--label", "y", "--model", _folder["m.zip"]).Succeeded();

        Outcome outcome = Tool.Run("predict", _folder["m.zip"], _folder.Write("b.csv", "w\n90 kg\n90\n90 lb\n")).Succeeded();

        Assert.Matches(@"^prediction\n([89]\d\.\d+)\n\1\n[45]\d\.", outcome.Out);
        Assert.Contains("1 other cell(s), such as '90 lb'", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "\n", "", "utf-8")]
    [InlineData("[\n  ", ",\n  ", "\n]", "utf-8")]
    [InlineData("[", ",", "]", "utf-16")]
    public void JsonRecordsKeepTheirTypesAndNulls(string start, string between, string end, string encoding)
    {
        string[] records =
        [
            """{"zip": "2134", "region": "NA", "day": "1900-01-01", "on": true, "tags": [1], "y": 1.5e1}""",
            """{"y": -2, "zip": "10", "region": null, "on": false, "late": "é"}""",
        ];
        Encoding written = Encoding.GetEncoding(encoding);

        Loaded table = Loaded.From(
            _folder.Write("a.json", [.. written.GetPreamble(), .. written.GetBytes(start + string.Join(between, records) + end)])
        );

        Assert.Equal(["zip|region|day|on|y|late", "2134|NA|2|1|15|", "10|||0|-2|é"], table.Rows);
        table.Notes("as categories or text: 'zip', 'region', 'late'");
        table.Notes("objects or lists: 'tags'");
    }

    [Theory]
    [InlineData("{\"a\": 1, \"y\": 2}\n{\"a\": NaN}\n", "Line 2", "null")]
    [InlineData("[{\"a\": 1, \"y\": 2}, 3]", "Record 2", "not an object")]
    [InlineData("{\"a\": 1, \"y\": 2, \"a\": 3}", "Record 1", "two values for 'a'")]
    [InlineData("{\"a\": {\"0\": 1}, \"y\": {\"0\": 2}}", "flat records", "orient='records'")]
    [InlineData("[[1, 2], [3, 4]]", "no list of records", "CSV")]
    [InlineData("<stata_dta><header>", "Stata", "export delimited")]
    [InlineData("r\u0002\u0001\0\u0003\0", "Stata", "export delimited")]
    [InlineData("$FL2@(#) IBM SPSS", "SPSS", "as CSV")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081`\u00B3\u0014\u0011\u00CF", "SAS", "PROC EXPORT")]
    [InlineData("HEADER RECORD*******LIBRARY HEADER", "SAS", "PROC EXPORT")]
    public void WhatIsNotReadIsNamedWithItsMend(string bytes, string what, string mend) =>
        Toy.Refused(() => Loaded.From(_folder.Write("data", Encoding.Latin1.GetBytes(bytes))), what, mend);

    [Fact]
    public void AJsonKeyMayHoldAQuote() => Assert.Equal(["size (\")|y", "1|2"], Read("""{"size (\")": 1, "y": 2}""").Rows);

    [Fact]
    public void AJsonRecordHasTheLimitOfARow() =>
        Toy.Refused(() => Read($"{{\"y\": \"{new string('x', Files.Sources.Limits.RowLength + (3 << 20))}\"}}"), "longer than the limit");

    [Theory]
    [InlineData("EEE MMM dd HH:mm:ss zzz yyyy", "Mon Jan 01 18:00:00 UTC 1900")]
    [InlineData("EEE MMM dd HH:mm:ss zzz yyyy", "Mon Jan 01 10:00:00 PST 1900")]
    [InlineData("EEEE d.M.yyyy h a z", "Monday 1.1.1900 7 PM GMT+01:00")]
    [InlineData("yyyyMMdd'at'HHmmZ", "19000101at2000+0200")]
    public void ArffDatesFollowTheirJavaPattern(string pattern, string date) =>
        Assert.Equal("2.75|1", Read($"@relation r\n@attribute when date \"{pattern}\"\n@attribute y real\n@data\n\"{date}\",1\n").Rows[1]);

    [Fact]
    public void EveryOptionThatAMessageNamesHasAFlagAndThePackagesNameNoFlag()
    {
        string help = Tool.Run("select", "--help").Out;
        NamedOption[] options =
        [
            .. new[] { typeof(OptionHints), typeof(Files.ReadingHints) }
                .SelectMany(type => type.GetProperties())
                .Select(property => (NamedOption)((Message)property.GetValue(null)!).Parts.Single()),
        ];
        IEnumerable<string> sources = ((string[])["VarPro.ML", "VarPro.ML.Files"]).SelectMany(package =>
            Directory.GetFiles(Path.Combine(RealData.Repository, "src", package), "*.cs", SearchOption.AllDirectories)
        );

        Assert.InRange(options.Length, 20, 99);
        Assert.All(options, option => Assert.Matches(Regex.Match(Cli.Output.OptionFlags.Spell(option), "--[a-z-]+").Value + " ", help));
        Assert.DoesNotMatch("\"[^\"\n]*[ (]--(?!format json)[a-z]{3}", string.Concat(sources.Select(File.ReadAllText)));
    }

    [Fact]
    public void AUsersOwnWordsAreNotTakenForAnOption()
    {
        string rows = string.Concat(Items.Select(item => $"{item % 5},7,{item}\n"));

        string printed = Tool.Run("select", _folder.Write("a.csv", "x,name it in NeverSetAside,y\n" + rows), "--label", "y").Out;

        Assert.Contains("Set aside (constant): 'name it in NeverSetAside'.", printed, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private Loaded Read(string text) => Loaded.From(_folder.Write("a.csv", text));
}
