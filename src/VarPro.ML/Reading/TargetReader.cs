using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Data;
using VarPro.ML.Running;
using VarPro.ML.Views;
using static System.FormattableString;

namespace VarPro.ML.Reading;

/// <summary>The first pass over the data. It reads the target, weights and groups, and so decides which rows are used.</summary>
internal sealed class TargetReader
{
    public const int MostOutputs = 500;

    private readonly IDataView _data;
    private readonly VarProOptions _options;
    private readonly FitContext _context;
    private readonly DataViewSchema.Column _label;
    private readonly DataViewSchema.Column? _levels,
        _weight,
        _group;
    private readonly Dictionary<string, int> _levelIndex = [];

    public TargetReader(IDataView data, ColumnRoles roles, FitContext context)
    {
        (_options, _context) = (roles.Options, context);
        VarProTarget target = _options.Target;
        if (target.Estimator is { } trainer)
        {
            context.BeginStage("Fitting the external trainer");
            data = trainer.Fit(data).Transform(data);
        }
        _data = data;
        _label = Find(roles.TargetColumn);
        if (target.Estimator is not null && !Getters.IsNumber(Getters.ItemType(_label.Type)))
        {
            throw new VarProException(
                $"The trainer's column '{_label.Name}' is of type {_label.Type}. Name a column of numbers, such as Score or Probability."
            );
        }

        bool isClasses =
            target.Kind == TargetKind.Class
            || (
                target.Kind == TargetKind.Label
                && _options.Task switch
                {
                    VarProTask.Auto => Getters.IsLevel(_label.Type) || _label.Type is BooleanDataViewType,
                    var task => task == VarProTask.Classification,
                }
            );
        Task =
            target.IsSurvival ? VarProTask.Survival
            : isClasses ? VarProTask.Classification
            : VarProTask.Regression;
        _levels =
            isClasses ? _label
            : target.IsSurvival ? Find(target.Column!)
            : null;
        _weight = _options.ExampleWeightColumnName is { } weight ? Find(weight) : null;
        _group = _options.RowGroupColumnName is { } group ? Find(group) : null;
    }

    public VarProTask Task { get; }

    public TargetRows Read()
    {
        _context.BeginStage("Reading labels");
        if (FeatureLayout.WidthOf(_label) is 0 or > MostOutputs)
        {
            throw new VarProException(
                Invariant(
                    $"The target '{_label.Name}' has {FeatureLayout.WidthOf(_label)} slots. Use a fixed number from 1 to {MostOutputs}."
                )
            );
        }

        var rows = new TargetRows(
            Task == VarProTask.Classification ? [] : FeatureLayout.NamesOf(_label),
            _options.MemoryBudgetMegabytes,
            _context
        );
        using DataViewRowCursor cursor = _data.GetRowCursor(
            new[] { _label, _levels, _weight, _group }.OfType<DataViewSchema.Column>().DistinctBy(column => column.Index)
        );
        var values = new double[rows.OutputNames.Length];
        Action readValues = ValueReader(cursor, values);
        Func<string?> readLevel = _levels is { } levels ? Getters.Level(cursor, levels) : () => "";
        Func<double>? readWeight = _weight is { } weights ? Getters.Number(cursor, weights) : null;
        Func<string?>? readGroup = _group is { } groups ? Getters.Level(cursor, groups) : null;
        long missing = 0,
            weightless = 0,
            expected = _data.GetRowCount() ?? 0;
        for (; cursor.MoveNext(); rows.RowsRead++)
        {
            if (rows.RowsRead % 256 == 0)
                _context.Advance(rows.RowsRead / (expected > 0 ? expected : rows.RowsRead + 1e6));
            readValues();
            if (readLevel() is not { } level || !ArePresent(values, rows.RowsRead))
                missing++;
            else if (readWeight?.Invoke() is var weight && IsZero(weight, rows.RowsRead))
                weightless++;
            else
                rows.Add(rows.RowsRead, values, IndexOf(level, rows), weight, readGroup is null ? null : readGroup() ?? "");
        }

        string target = Task == VarProTask.Survival ? $"'{_label.Name}' or '{_levels?.Name}'" : $"'{_label.Name}'";
        if (missing > 0)
            _context.Warnings.Add(Invariant($"{missing} of {rows.RowsRead} rows have no value for {target}, and were left out."));
        if (weightless > 0)
        {
            _context.Warnings.Add(
                Invariant($"{weightless} of {rows.RowsRead} rows have weight 0 in '{_weight?.Name}', and were left out.")
            );
        }

        if (rows.Count < TargetRows.FewestRows)
        {
            throw new VarProException(
                Invariant(
                    $"Only {rows.Count} of {rows.RowsRead} rows have a value for {target}{(_weight is null ? "" : " and a positive weight")}. "
                ) + Invariant($"Selection needs at least {TargetRows.FewestRows}: add rows, or check the column.")
            );
        }
        if (rows.Count < 50)
        {
            _context.Warnings.Add(
                Invariant($"With only {rows.Count} rows, the selection is unreliable and will miss all but the strongest features.")
            );
        }

        return rows;
    }

    private DataViewSchema.Column Find(string name) =>
        _data.Schema.GetColumnOrNull(name)
        ?? throw new VarProException(
            $"The trainer's output has no column '{name}'. {NameHints.For(name, [.. _data.Schema.Select(column => column.Name).Distinct()])}"
        );

    private Action ValueReader(DataViewRowCursor cursor, double[] values)
    {
        if (values.Length == 0)
            return () => { };
        if (_label.Type is VectorDataViewType)
        {
            ValueGetter<VBuffer<double>> getter = Getters.Numbers(cursor, _label);
            VBuffer<double> vector = default;
            return () =>
            {
                getter(ref vector);
                vector.CopyTo(values);
            };
        }
        Func<double> number = Getters.Number(cursor, _label);
        Func<double, double>? map = _options.Target.Map;
        return () => values[0] = number() is var value && map is not null && !double.IsNaN(value) ? map(value) : value;
    }

    private bool ArePresent(double[] values, long row)
    {
        foreach (double value in values)
        {
            if (double.IsNaN(value))
                return false;
            if (double.IsInfinity(value))
            {
                throw new VarProException(
                    Invariant(
                        $"The target from '{_label.Name}' is {value} in data row {row + 1}. Make it finite, or missing to leave the row out."
                    )
                );
            }

            if (value < 0 && Task == VarProTask.Survival)
            {
                throw new VarProException(
                    Invariant($"The time column '{_label.Name}' has the negative time {value} in data row {row + 1}. ")
                        + "Correct it, or make it missing to leave the row out."
                );
            }
        }
        return true;
    }

    private bool IsZero(double? weight, long row) =>
        weight is null || (weight >= 0 && double.IsFinite(weight.Value))
            ? weight == 0
            : throw new VarProException(
                Invariant(
                    $"The weight column '{_weight?.Name}' is {weight} in data row {row + 1}. Give every row a finite weight of zero or more."
                )
            );

    private int IndexOf(string level, TargetRows rows)
    {
        if (_levelIndex.TryGetValue(level, out int index))
            return index;
        rows.Levels.Add(level);
        if (rows.Levels.Count > MostOutputs && Task == VarProTask.Classification)
        {
            throw new VarProException(
                Invariant($"The label '{_label.Name}' has more than {MostOutputs} classes, such as '{level}'. ")
                    + "If it is a quantity, set the task to regression; else merge classes."
            );
        }

        if (rows.Levels.Count > MostOutputs)
            throw EventCoding.NotTwoValued(_levels!.Value.Name, rows.Levels);
        return _levelIndex[level] = rows.Levels.Count - 1;
    }
}
