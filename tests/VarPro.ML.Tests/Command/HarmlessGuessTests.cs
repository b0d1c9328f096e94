using static System.FormattableString;

namespace VarPro.ML.Tests.Command;

/// <summary>Ordinary data that only resembles what a guess looks for.</summary>
public sealed class HarmlessGuessTests : IDisposable
{
    private static readonly string[] Words = ["Total Loss", "Total", "Sum Insured", "Total Recall", "Subtotal", "knee total", ""];

    private readonly Folder _folder = new();

    [Fact]
    public void OrdinaryTablesLoseNoRow() =>
        RandomTables.ForSeeds(600, random =>
        {
            int rows = random.GetItems([6, 15, 40, 300], 1)[0];
            double share = random.GetItems([0.02, 0.1, 0.3, 1], 1)[0];
            string[] words = random.GetItems(Words, random.Next(1, 3));
            bool areNumbered = random.Next(3) == 0;
            Func<double>[] kinds =
            [
                () => random.Next(5), () => random.Next(-3, 4), () => random.Next(1, 40), () => 10 * random.Next(1, 9),
                () => Math.Round(random.Normal(), 1), () => Math.Round(Math.Exp(2 * random.Normal())), () => random.Next(8) / 7 * 250,
            ];
            Func<double>[] columns = random.GetItems(kinds, random.Next(1, 4));
            string Name(int row) => random.NextDouble() < share ? random.GetItems(words, 1)[0] + (areNumbered ? $" {row}" : "") : "plain";
            string[] lines =
                [.. Enumerable.Range(0, rows).Select(row => Name(row) + string.Concat(columns.Select(draw => Invariant($",{draw()}"))))];
            string header = string.Join(',', ((string[])["kind", "y", "a", "b"]).Take(1 + columns.Length));

            Assert.Equal(rows + 1, Read(header, lines).Rows.Length);
            Assert.Equal(rows + 1, Read(header, lines.Order(StringComparer.Ordinal)).Rows.Length);
        });

    [Fact]
    public void ATrueTotalUnderACategoryOfThatWordIsTheOnlyRowLeftOut()
    {
        int[] values = [2, 3, 5, .. Enumerable.Range(0, 60).Select(row => 2 + row * 7 % 5)];

        Loaded table =
            Read("kind,y", [.. values.Select((y, row) => $"{(row % 2 == 0 ? "Total Loss" : "Minor")},{y}"), $"Total,{values.Sum()}"]);

        Assert.Equal(values.Length + 1, table.Rows.Length);
        table.Notes("1 row(s) of totals, the first being row 65");
    }

    [Fact]
    public void ASumThatChanceCouldGiveStaysWithANote()
    {
        Loaded table = Read("kind,y", ["a,2", "b,3", "Total,5"]);

        Assert.Equal("Total|5", table.Rows[^1]);
        table.Notes("Row 4 looks like a total");
    }

    [Theory]
    [InlineData("{0}", "{0}B", "", "such as '1B'")]
    [InlineData("{0}", "{0}K", "", "such as '1K'")]
    [InlineData("{0}M", "{0}B", "1B", "different units")]
    [InlineData("{0}B", "{0}B", "1", "numbers of 'B'")]
    [InlineData("{0}0K", "{0}0K", "10", "numbers of 'K'")]
    [InlineData("{0}0", "{0}K", "1000", "thousands")]
    [InlineData("{0}0M", "{0}.2B", "1200000000", "billions")]
    [InlineData("{0}", "{0} million", "1000000", "millions")]
    public void ALetterRescalesANumberOnlyIfTheColumnBearsItOut(string usual, string rare, string first, string note)
    {
        Loaded table =
            Read("x,y", Enumerable.Range(0, 200).Select(row => string.Format(null, row % 20 == 0 ? rare : usual, 1 + row % 39) + ",1"));

        Assert.Equal(first + "|1", table.Rows[1]);
        table.Notes(note);
    }

    public void Dispose() => _folder.Dispose();

    private Loaded Read(string header, IEnumerable<string> rows) =>
        Loaded.From(_folder.Write("a.csv", string.Join('\n', [header, .. rows])));
}
