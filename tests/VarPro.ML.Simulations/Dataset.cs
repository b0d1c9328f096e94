using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace VarPro.ML.Simulations;

/// <summary>A table whose true features are known. Its target is the column Label, with Event beside it for survival.</summary>
public sealed record Dataset(Dictionary<string, Array> Features, Array Label, HashSet<string> Signal)
{
    public bool[]? Events { get; init; }

    public static string NameOf(int number) => Invariant($"x{number:0000}");

    /// <summary>Numeric columns named x0001, x0002, ...; the signal is numbered from 1 too.</summary>
    public static Dataset Of(double[][] rows, Array label, IEnumerable<int> signal) =>
        new(
            Enumerable
                .Range(0, rows[0].Length)
                .ToDictionary(column => NameOf(column + 1), Array (column) => Array.ConvertAll(rows, row => (float)row[column])),
            label is double[] numbers ? Array.ConvertAll(numbers, number => (float)number) : label,
            [.. signal.Select(NameOf)]
        );

    public Dataset With(string name, Array values) => this with { Features = new(Features) { [name] = values } };

    public Dataset Rows(int[] rows) =>
        new(Features.ToDictionary(feature => feature.Key, feature => Pick(feature.Value, rows)), Pick(Label, rows), Signal)
        {
            Events = Events is null ? null : (bool[])Pick(Events, rows),
        };

    /// <summary>A column for each feature.</summary>
    public ArrayView Columns() => Features.Aggregate(Targets(), (view, feature) => view.With(feature.Key, feature.Value));

    /// <summary>One vector, Features, with slot names. Categories become their order of first appearance.</summary>
    public ArrayView Vector()
    {
        float[][] columns = [.. Features.Values.Select(values => values as float[] ?? Numbered((string[])values))];
        float[][] rows = [.. Enumerable.Range(0, Label.Length).Select(row => Array.ConvertAll(columns, column => column[row]))];
        return Targets().WithVector("Features", columns.Length, row => new VBuffer<float>(columns.Length, rows[row]), [.. Features.Keys]);
    }

    public VarProResult Select(VarProOptions? options = null)
    {
        options ??= new VarProOptions();
        if (Events is not null && options.Target == VarProTarget.Label)
            options = options with { Target = VarProTarget.Survival("Event") };
        return new MLContext(0).Transforms.FeatureSelection.VarProImportance(Columns(), Features.Keys, options: options);
    }

    private ArrayView Targets()
    {
        ArrayView view = new ArrayView(Label.Length).With("Label", Label);
        return Events is null ? view : view.With("Event", Events);
    }

    private static Array Pick(Array values, int[] rows)
    {
        var picked = Array.CreateInstanceFromArrayType(values.GetType(), rows.Length);
        for (int row = 0; row < rows.Length; row++)
            picked.SetValue(values.GetValue(rows[row]), row);
        return picked;
    }

    private static float[] Numbered(string[] levels)
    {
        string[] distinct = [.. levels.Distinct()];
        return Array.ConvertAll(levels, level => (float)Array.IndexOf(distinct, level));
    }
}
