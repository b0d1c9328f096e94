using System.Globalization;
using Microsoft.ML.Data;
using VarPro.ML.Files;
using VarPro.ML.Files.Sources;
using VarPro.ML.Files.Tables;

namespace VarPro.ML.Tests.Command;

/// <summary>Seeded tables of every type, through ML.NET's own writers and back.</summary>
public sealed class SavedByMLNetTests : IDisposable
{
    private const int Rows = 12;

    private static readonly string[] Texts =
        ["#1", "//cdn", "#@ }", "a\rb", "", "NA", "19:30", "Ames, IA", "a\tb", "say \"hi\" now", "02134", "é|;", "3:4", "two\nlines"];
    private static readonly string[] Names = ["plain", "# of rooms", "fixed acidity", "a:b", "x{1}", "é,\"q\""];

    private readonly Folder _folder = new();

    [Fact]
    public void WhatSaveAsTextWritesReadsBack() =>
        RandomTables.ForSeeds(40, random =>
        {
            var view = new ArrayView(Rows);
            var expected = new List<string[]>();

            // Mostly default values make the writer turn to its sparse form.
            double filled = random.Next(2) == 0 ? 0.15 : 0.9;
            void Add<T>(DataViewType type, Func<T> draw, Func<T, string> spell, T empty = default!)
            {
                T[] values = Draws.Repeat(Rows, () => random.NextDouble() < filled ? draw() : empty);
                view.With($"{random.GetItems(Names, 1)[0]}{expected.Count}", type, row => values[row]);
                expected.Add(Array.ConvertAll(values, value => spell(value)));
            }
            Action[] kinds =
            [
                () => Add(NumberDataViewType.Single, () => Single(random), value => Spelled(value)),
                () => Add(NumberDataViewType.Double, random.Normal, Spelled),
                () => Add(NumberDataViewType.Int64, () => random.NextInt64(-9, 1L << 40), value => Spelled(value)),
                () => Add(BooleanDataViewType.Instance, () => true, value => value ? "1" : "0"),
                () => Add(new KeyDataViewType(typeof(uint), 5), () => (uint)random.Next(1, 6), key => key == 0 ? "" : Spelled(key - 1)),
                () => Add(TextDataViewType.Instance, () => random.GetItems(Texts, 1)[0].AsMemory(), text => text.ToString()),
                () =>
                    Add(TimeSpanDataViewType.Instance, () => TimeSpan.FromHours(3 * random.Next(-20, 20)), span => Spelled(span.TotalDays)),
                () => Add(DateTimeDataViewType.Instance, () => Day(random), date => date == default ? "" : Spelled(date.ToOADate())),
                () =>
                    Add(
                        DateTimeOffsetDataViewType.Instance,
                        () => new DateTimeOffset(Day(random), TimeSpan.FromHours(3)),
                        date => date == default ? "" : Spelled(date.UtcDateTime.ToOADate())
                    ),
                () =>
                    Add(
                        new VectorDataViewType(NumberDataViewType.Single, 20),
                        () => new VBuffer<float>(20, 1, [Single(random)], [random.Next(20)]),
                        vector => string.Join('|', Enumerable.Range(0, 20).Select(slot => Spelled(vector.GetItemOrDefault(slot)))),
                        new VBuffer<float>(20, 0, null, null)
                    ),
            ];
            Array.ForEach(random.GetItems(kinds, 5), add => add());
            view.With("y", NumberDataViewType.Int32, row => row + 1);
            using (FileStream stream = File.Create(_folder["saved"]))
            {
                new MLContext(0).Data.SaveAsText(
                    view,
                    stream,
                    random.GetItems(['\t', ',', ';', ' ', '|'], 1)[0],
                    headerRow: random.Next(2) == 0
                );
            }

            string[] rows = Loaded.From(_folder["saved"]).Rows;

            Assert.All(view.Schema, column => Assert.Contains(column.Name, rows[0], StringComparison.Ordinal));
            Assert.Equal(
                Enumerable.Range(0, Rows).Select(row => string.Join('|', expected.Select(column => column[row])) + $"|{row + 1}"),
                rows[1..]
            );
        });

    [Fact]
    public void WhatSaveInSvmLightFormatWritesReadsBack() =>
        RandomTables.ForSeeds(20, random =>
        {
            float[][] x = Draws.Repeat(Rows, () => Draws.Repeat(4, () => random.Next(2) == 0 ? 0 : Single(random)));
            x[0] = [1, 2, 3, 4];
            float[] labels = Draws.Repeat(Rows, () => (float)random.Next(-3, 4));
            float[] weights = [.. Draws.Repeat(Rows - 1, () => (float)random.Next(1, 3)), 3];
            (bool isWeighted, bool isGrouped) = (random.Next(2) == 0, random.Next(2) == 0);
            IDataView data = new ArrayView(Rows)
                .With("Label", labels)
                .With("w", weights)
                .With("q", new KeyDataViewType(typeof(ulong), 9), row => (ulong)(1 + row / 4))
                .WithVector("Features", 4, row => new(4, x[row]));
            using (FileStream stream = File.Create(_folder["saved"]))
            {
                // ML.NET would write its numbers in the current culture.
                bool isZeroBased = random.Next(2) == 0;
                Cultures.In("", () =>
                {
                    new MLContext(0).Data.SaveInSvmLightFormat(
                        data,
                        stream,
                        zeroBasedIndexing: isZeroBased,
                        rowGroupColumnName: isGrouped ? "q" : null,
                        exampleWeightColumnName: isWeighted ? "w" : null
                    );
                    return stream;
                });
            }

            using var file = new InputFile(_folder["saved"], () => Stream.Null);
            var table = Table.Read(file, new TableOptions());
            float[] Column(string name) =>
                [
                    .. new TableView(
                        table,
                        [ViewColumn.Of(table, table.SourcesOf(name, "")[0], NumberDataViewType.Single)]
                    ).GetColumn<float>(name),
                ];

            Assert.Equal(x, new TableView(table, [ViewColumn.Sparse(table, table.SparseIndices!)]).GetColumn<float[]>("features"));
            Assert.Equal(labels, Column("label"));
            Assert.Equal(isWeighted ? weights : null, table.Layout.Names.Contains("cost") ? Column("cost") : null);
            Assert.Equal(isGrouped ? 3 : 0, table.Layout.Names.Contains("qid") ? Column("qid").Distinct().Count() : 0);
        });

    [Fact]
    public void ACellThatTheLoaderCannotReadIsNoted()
    {
        var table = Loaded.From(
            _folder.Write("a", "#@ TextLoader{\n#@   sep=tab\n#@   col=x:R4:0\n#@   col=y:R4:1\n#@ }\n1\t2\n  \nheavy\t3\n")
        );

        Assert.Equal(["x|y", "1|2", "|3"], table.Rows);
        table.Notes("could not read some cells");
        Toy.Refused(
            () => Loaded.From(_folder.Write("b", "#@ TextLoader{\n#@   colour=red\n#@ }\n1\t2\n")),
            "cannot be read as ML.NET's text"
        );
    }

    public void Dispose() => _folder.Dispose();

    private static float Single(Random random) =>
        random.GetItems([0.5f, -3, 1e10f, float.NaN, float.PositiveInfinity, float.NegativeInfinity], 1)[0];

    private static DateTime Day(Random random) => new DateTime(2020, 1, 1).AddHours(6 * random.Next(4000));

    private static string Spelled(double value) => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture);
}
