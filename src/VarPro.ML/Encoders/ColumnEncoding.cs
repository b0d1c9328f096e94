using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Input;

namespace VarPro.ML.Encoders;

/// <summary>Raw columns to one vector of Single with no missing value, by stock transforms alone.</summary>
internal sealed class ColumnEncoding
{
    private readonly HashSet<string> _taken;
    private readonly List<string> _made = [];
    private readonly List<string> _pieces = [];

    // Scaling each slot of the chosen terms would give the rarest the most say. The scores of categories stay small too.
    private readonly List<string> _unscaled = [];

    // Each column's own steps, in order.
    private readonly List<List<EncodingStep>> _steps = [];

    private ColumnEncoding(HashSet<string> taken) => _taken = taken;

    public static IEstimator<ITransformer> Estimator(MLContext ml, List<EncodingStep> steps) =>
        steps.Aggregate(new EstimatorChain<ITransformer>(), (chain, step) => chain.Append(step.Make(ml)));

    /// <summary>
    /// A shape with the vector added. SchemaShape.Column has no public constructor, so the steps for one column describe it.
    /// </summary>
    public static SchemaShape Shape(string output, string anyColumn, SchemaShape input)
    {
        SchemaShape.Column first = input.Last(column => column.Name == anyColumn);
        List<EncodingStep> steps = Steps(output, [new(first.Name, first.ItemType, first.IsKey)], input.Select(column => column.Name));
        return Estimator(new MLContext(0), steps).GetOutputSchema(input);
    }

    /// <param name="output">The vector's name.</param>
    /// <param name="columns">The columns, which stay as they are.</param>
    /// <param name="takenNames">Names that the columns made on the way must not hide.</param>
    public static List<EncodingStep> Steps(string output, RawColumn[] columns, IEnumerable<string> takenNames)
    {
        var encoding = new ColumnEncoding([.. takenNames, output]);
        Array.ForEach(columns, column => encoding.Add(column, isAlone: columns.Length == 1));
        List<EncodingStep> steps =
        [
            .. encoding.Merged(),
            new(StepKind.Concatenate, [.. encoding._pieces.Concat(encoding._unscaled).Select(piece => (output, piece))]),
        ];

        // FastTree would drop every row that has a missing value, and linear trainers need columns of one scale.
        EncodingStep scale =
            encoding._unscaled.Count == 0
                ? new(StepKind.ScaleKeepingZero, [(output, output)])
                : new(StepKind.ScaleAllButLast, [.. encoding._unscaled.Select(terms => (output, terms))]);
        steps.AddRange(encoding._pieces.Count > 0 ? [new(StepKind.FillMissing, [(output, output)]), scale] : []);
        return encoding._made.Count == 0 ? steps : [.. steps, new(StepKind.Drop, [.. encoding._made.Select(name => (name, name))])];
    }

    private void Add(RawColumn column, bool isAlone)
    {
        _steps.Add([]);
        if (column.Vocabulary is { } vocabulary)
            AddTerms(column.Name, vocabulary, isAlone);
        else if (column.IsFreeText)
            _pieces.Add(Step(column.IsUnspaced ? StepKind.UnspacedText : StepKind.Text, New(column.Name + "_"), column.Name));
        else if (column.IsKey || column.Type is TextDataViewType)
            AddCategory(column);
        else
            AddNumbers(column);
    }

    /// <summary>The names of the columns give the slots the names that FeaturizeText would.</summary>
    private void AddTerms(string name, Vocabulary vocabulary, bool isAlone)
    {
        string lower = Step(StepKind.LowerCase, New(name + "_"), name);
        (StepKind Kind, string Part, string[] Terms)[] kinds =
        [
            (StepKind.ListedLetters, "Char", vocabulary.Letters),
            (StepKind.ListedWords, "Word", vocabulary.Words),
        ];
        foreach ((StepKind kind, string part, string[] terms) in kinds.Where(kind => kind.Terms.Length > 0))
        {
            string partName = New(isAlone ? part : $"{lower}.{part}");
            _steps[^1].Add(new EncodingStep(kind, [(partName, lower)]) { Levels = terms });

            // In ONNX, a row with none of the terms has no length to be divided by.
            _unscaled.Add(
                vocabulary.IsScaled ? Step(StepKind.ZeroMissing, partName, Step(StepKind.ScaleByRow, partName, partName)) : partName
            );
        }
    }

    private void AddCategory(RawColumn column)
    {
        string encodedName = New(column.Name + "_");
        if (column.Levels.Length > 0)
            _steps[^1].Add(new EncodingStep(StepKind.ListedKeys, [(encodedName, column.Name)]) { Levels = column.Levels });
        _pieces.Add(
            column.Levels.Length > 0
                ? Step(StepKind.KeyToVector, encodedName, encodedName)
                : Step(column.IsKey ? StepKind.KeyToVector : StepKind.OneHot, encodedName, column.Name)
        );
        AddScores(column, encodedName);
    }

    /// <summary>
    /// A score holds each row's own label, so a linear trainer must not trust it above the one-hot slots. Small values keep it from that,
    /// and trees do not mind the scale.
    /// </summary>
    private void AddScores(RawColumn column, string slots)
    {
        foreach (string score in column.SlotScores.Select(scores => Sum(column.Name + "_score", [slots], scores)))
            _unscaled.Add(Step(StepKind.Quarter, score, score));
    }

    private void AddNumbers(RawColumn column)
    {
        // ML.NET exports no formula to ONNX, so only a column that it could not export anyway gets one.
        bool viaDouble = column.OnnxObstacle is not null;
        string converted = viaDouble || column.Type != NumberDataViewType.Single ? New(column.Name + "_") : column.Name;
        if (viaDouble)
            Step(StepKind.ToDouble, converted, column.Name);
        if (column.HasTicks)
            Formula(converted, converted, Formulas.UnsetDateToMissing);
        if (column.HasInfinite && viaDouble)
            Formula(converted, converted, Formulas.InfiniteToMissing);
        int place = _pieces.Count;
        Array.ForEach(column.Parts, part => AddPart(column, converted, part));
        if (column.NeedsDouble || column.NeedsRanks)
            Step(column.NeedsRanks ? StepKind.Rank : StepKind.ScaleToRange, converted, converted);
        if (converted != column.Name)
            Step(StepKind.ToSingle, converted, viaDouble ? converted : column.Name);
        if (column.HasInfinite && !viaDouble)
            converted = WithoutInfinities(column, converted);
        _pieces.Insert(place, converted);
        if (column.HasMissing && Step(StepKind.MarkMissing, New(column.Name + "_missing"), converted) is var missing)
            _pieces.Add(Step(StepKind.ToSingle, missing, missing));
        AddScores(column, converted);
    }

    /// <summary>Twice a number less itself is that number, unless it is infinite: then it is missing. Its sign gets a slot.</summary>
    private string WithoutInfinities(RawColumn column, string number)
    {
        string text = Step(StepKind.ToText, New(column.Name + "_"), number);
        _pieces.Add(Step(StepKind.SignOfInfinite, New(column.Name + "_infinite"), text));
        return Sum(column.Name + "_", [number, number], [2, -1]);
    }

    /// <summary>ML.NET's export of a sum is sound only for a vector that was just joined, and under a new name.</summary>
    private string Sum(string name, string[] inputs, float[] weights)
    {
        string sum = New(name);
        string joined = New(name);
        _steps[^1].Add(new EncodingStep(StepKind.Concatenate, Array.ConvertAll(inputs, input => (joined, input))));
        _steps[^1].Add(new EncodingStep(StepKind.WeightedSum, [(sum, joined)]) { Weights = weights });
        return sum;
    }

    /// <summary>As a number for trees, and one-hot for a linear trainer.</summary>
    private void AddPart(RawColumn column, string date, CalendarPart part)
    {
        string name = New($"{column.Name}_{part.ToString().ToLowerInvariant()}");
        foreach (string formula in Formulas.Part(part, column.HasTicks))
            date = Formula(name, date, formula);
        _pieces.Add(Step(StepKind.ToSingle, name, name));
        _pieces.Add(Step(StepKind.OneHot, New(name + "_"), name));
    }

    /// <summary>
    /// Takes the columns' next steps together where they are of one kind, as each transform that is fitted reads all the data.
    /// </summary>
    private IEnumerable<EncodingStep> Merged()
    {
        List<Queue<EncodingStep>> waiting = [.. _steps.Select(steps => new Queue<EncodingStep>(steps)).Where(queue => queue.Count > 0)];
        while (waiting.Count > 0)
        {
            StepKind kind = waiting.Min(queue => queue.Peek().Kind);
            EncodingStep[] next = [.. waiting.Where(queue => queue.Peek().Kind == kind).Select(queue => queue.Dequeue())];
            waiting.RemoveAll(queue => queue.Count == 0);
            foreach (EncodingStep step in kind <= StepKind.KeyToVector ? [new(kind, [.. next.SelectMany(each => each.Columns)])] : next)
                yield return step;
        }
    }

    private string New(string name)
    {
        while (!_taken.Add(name))
            name += "_";
        _made.Add(name);
        return name;
    }

    private string Step(StepKind kind, string output, string input)
    {
        _steps[^1].Add(new EncodingStep(kind, [(output, input)]));
        return output;
    }

    private string Formula(string output, string input, string formula)
    {
        _steps[^1].Add(new EncodingStep(StepKind.Formula, [(output, input)]) { Formula = formula });
        return output;
    }
}
