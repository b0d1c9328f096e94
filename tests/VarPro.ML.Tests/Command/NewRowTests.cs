using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>New rows that are spelled unlike the training file, for predict and for explain.</summary>
public sealed class NewRowTests(NewRowTests.Shop shop) : IClassFixture<NewRowTests.Shop>
{
    private const string Plain = "day,branch,kg\n2024-01-25,01,1.25\n2024-01-12,02,1.125\n2024-11-03,03,2.5\n";

    [Theory]
    [InlineData("predict")]
    [InlineData("explain")]
    public void AColumnIsReadOneWayByWhatItsOwnCellsShow(string command)
    {
        string expected = shop.Answer(command, Plain).Out;

        Assert.Equal(expected, shop.Answer(command, "day,branch,kg\n25/01/2024,01,1.25\n12/01/2024,02,1.125\n03/11/2024,03,2.5\n").Out);
        Assert.Equal(expected, shop.Answer(command, "day,branch,kg\n01/25/2024,01,1.25\n01/12/2024,02,1.125\n11/03/2024,03,2.5\n").Out);
        Assert.Equal(expected, shop.Answer(command, "day;branch;kg\n2024-01-25;01;1,25\n2024-01-12;02;1,125\n2024-11-03;03;2,5\n").Out);
        Assert.NotEqual(expected, shop.Answer(command, Plain.Replace("2024-01-12", "2024-12-01", StringComparison.Ordinal)).Out);
        Assert.DoesNotContain("never saw", shop.Answer(command, Plain).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("explain")]
    public void WhatWasNeverSeenOrCannotBeReadOrIsInDoubtIsNoted(string command)
    {
        string notes = shop.Answer(command, "day,branch,kg\n02/03/2024,1,heavy\n04/05/2024,2,1.5\n,03,2.5\n").Error;

        Assert.Matches("'branch', 2 cell.* never saw, such as '1'.*Training had '01'", notes);
        Assert.Matches("'kg' was read as numbers, so 1 other cell.*'heavy'", notes);
        Assert.Matches("'day', dates such as .* two ways", notes);
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("explain")]
    public void NoRowIsTakenForAHeaderARemarkOrATotal(string command)
    {
        string usual = Plain[(Plain.IndexOf('\n', StringComparison.Ordinal) + 1)..];
        string rows = $"day,branch,kg\n-,-,-\n{usual}{usual}day,branch,kg\nlost\nTotal,,9.75\n";

        Assert.Equal(11, shop.Answer(command, rows).Out.Count(letter => letter == '\n'));
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("explain")]
    public void ManyValuesFarOutsideTrainingAreCountedAndTheUsualOnesAreNot(string command)
    {
        string notes = shop.Answer(command, "day,branch,kg\n2024-01-25,01,1250\n2025-06-01,02,3.5\n2024-11-03,03,2500\n").Error;

        Assert.Matches(
            @"'kg', 2 of 3 value\(s\), such as 2500, lie far outside training, where nearly all were from 0\.0\d+ to 2\.9", notes
        );
        Assert.DoesNotContain("'day', ", notes, StringComparison.Ordinal);
    }

    [Fact]
    public void AZipWithAnyBitFlippedIsRefusedOrGivesTheSameAnswers()
    {
        using var folder = new Folder();
        byte[] image = File.ReadAllBytes(shop.Model);
        string rows = folder.Write("new.csv", Plain);
        string expected = shop.Answer("predict", Plain).Out;
        Random random = Draws.For("bits", 1);
        int refused = 0;
        for (int flip = 0; flip < 40; flip++)
        {
            byte[] damaged = [.. image];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            Outcome outcome = Tool.Run("predict", folder.Write("m.zip", damaged), rows);
            if (outcome.ExitCode == 0)
                Assert.Equal(expected, outcome.Out);
            else
                outcome.Failed("m.zip");
            refused += outcome.Error.Contains("checksum", StringComparison.Ordinal) ? 1 : 0;
        }
        Assert.InRange(refused, 15, 40);
    }

    [Theory]
    [InlineData("01248 05857 10001", true)]
    [InlineData("007 0042 12", true)]
    [InlineData("0 10 20", false)]
    [InlineData("0.5 01.5 2", false)]
    public void DigitsWithLeadingZerosAreCodes(string cells, bool areCodes)
    {
        using var folder = new Folder();

        var loaded = Loaded.From(folder.Write("a.csv", "zip,y\n" + string.Concat(cells.Split(' ').Select(cell => $"{cell},1\n"))));

        Assert.Equal(areCodes, loaded.AllNotes.Exists(note => note.Contains("'zip' has leading zeros", StringComparison.Ordinal)));
        Assert.Equal(
            areCodes ? cells : cells.Replace("01", "1", StringComparison.Ordinal),
            string.Join(' ', loaded.Rows[1..].Select(row => row[..^2]))
        );
    }

    [Theory]
    [InlineData("-6,28", "-6,28")]
    [InlineData("-1.234,5", "-1.234,5")]
    [InlineData("+5%", "+5%")]
    [InlineData("-1e-3", "-1e-3")]
    [InlineData("+", "+")]
    [InlineData("--", "--")]
    [InlineData("-1+A1", "'-1+A1")]
    [InlineData("-USD5", "'-USD5")]
    [InlineData("=1", "'=1")]
    [InlineData(" @A", "' @A")]
    public void TheGuardAgainstFormulasLeavesNumbersAndSignsAlone(string cell, string written) =>
        Assert.Equal(written, Cli.Output.CsvText.AsText(cell));

    /// <summary>A training file in which the day, the branch and the weight all matter, and its model.</summary>
    public sealed class Shop : IDisposable
    {
        private readonly Folder _folder = new();

        public Shop()
        {
            Random random = Draws.For("shop", 1);
            string Row(int day, int branch, double kg) =>
                Invariant(
                    $"{new DateTime(2024, 1, 1).AddDays(day):yyyy-MM-dd},{branch:00},{kg:F3},{day / 6.0 + 20 * branch + 20 * kg:F1}\n"
                );
            IEnumerable<string> rows = Draws.Repeat(300, () => Row(random.Next(365), random.Next(1, 4), 3 * random.NextDouble()));
            Tool.Run("train", _folder.Write("a.csv", "day,branch,kg,y\n" + string.Concat(rows)), "--label", "y", "--model", Model)
                .Succeeded();
        }

        public string Model => _folder["m.zip"];

        public void Dispose() => _folder.Dispose();

        internal Outcome Answer(string command, string rows)
        {
            string path = _folder.Write("new.csv", rows);
            return Tool.Run(command == "predict" ? [command, Model, path] : [command, _folder["a.csv"], "--label", "y", "--rows", path])
                .Succeeded();
        }
    }
}
