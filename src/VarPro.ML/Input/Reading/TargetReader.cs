using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static System.FormattableString;

namespace VarPro.ML.Input;

/// <summary>Reads each row's target, weight and keys, and so decides which rows are used.</summary>
internal sealed class TargetReader
{
    public const int MostOutputs = 500;

    private const int EnoughRows = 1000;

    private readonly VarProOptions _options;
    private readonly FitContext _context;
    private readonly IRowToRowMapper? _model;
    private readonly DataViewSchema.Column _label;
    private readonly DataViewSchema.Column? _levels;
    private readonly DataViewSchema.Column? _weight;
    private readonly DataViewSchema.Column? _group;
    private readonly DataViewSchema.Column? _query;
    private readonly DataViewSchema.Column? _order;
    private readonly Dictionary<string, int> _levelIndex = [];
    private readonly double[] _values;
    private Action _readValues = () => { };
    private Action _readKeys = () => { };
    private Func<string?> _readLevel = () => "";
    private Func<double>? _readWeight;
    private long _missing;
    private long _weightless;

    /// <param name="schema">The data's schema.</param>
    /// <param name="model">The external trainer's model, which gives the target; null if the data has it.</param>
    /// <param name="roles">The roles and options.</param>
    /// <param name="context">The fit.</param>
    public TargetReader(DataViewSchema schema, IRowToRowMapper? model, ColumnRoles roles, FitContext context)
    {
        _options = roles.Options;
        _context = context;
        _model = model;
        VarProTarget target = _options.Target;
        DataViewSchema scored = model?.OutputSchema ?? schema;
        _label = scored.GetColumnOrNull(roles.TargetColumn)
            ?? throw new VarProException(
                $"The trainer's output has no column '{roles.TargetColumn}'. "
                    + NameHints.For(roles.TargetColumn, [.. scored.Select(column => column.Name).Distinct()])
            );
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
                && _options.QueryColumnName is null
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
        _levels = isClasses ? _label : Optional(target.IsSurvival ? target.Column : null);
        _weight = Optional(_options.ExampleWeightColumnName);
        _group = Optional(_options.RowGroupColumnName);
        _query = Optional(_options.QueryColumnName);
        _order = Optional(_options.OrderColumnName);

        var label = new SourceColumn(_label);
        if (label.Width is 0 or > MostOutputs)
        {
            throw new VarProException(
                Invariant($"The target '{label.Name}' has {label.Width} slots. Use a fixed number from 1 to {MostOutputs}.")
            );
        }
        _values = new double[isClasses ? 0 : label.Width];
        Rows = new TargetRows([.. _values.Select((_, slot) => label.NameOf(slot))], _options.MemoryBudgetMegabytes, context);

        DataViewSchema.Column? Optional(string? name) => name is null ? null : schema[name];
    }

    public VarProTask Task { get; }

    public TargetRows Rows { get; }

    /// <summary>The data's columns that the cursor must have.</summary>
    public IEnumerable<DataViewSchema.Column> Columns =>
        new[] { _levels, _weight, _group, _query, _order }
            .OfType<DataViewSchema.Column>()
            .Concat(_model?.GetDependencies([_label]) ?? [_label]);

    /// <summary>Whether the rows so far would do for a fit, which the first rows of a file that is sorted by its label do not.</summary>
    public bool HasEnough =>
        Rows.Count >= EnoughRows
        && (_levels is null ? Rows.Values[0] != Rows.Values[^_values.Length] : Rows.LevelOfRow[^(EnoughRows / 10)] != Rows.LevelOfRow[0]);

    public void Open(DataViewRow row)
    {
        _readValues = ValueReader(_model?.GetRow(row, [_label]) ?? row, _values);
        if (_levels is { } levels)
            _readLevel = Getters.Level(row, levels);
        if (_weight is { } weights)
            _readWeight = Getters.Number(row, weights);
        if (_group is { } groups && Getters.Level(row, groups) is var readGroup)
            _readKeys += () => Rows.Keys.Groups.Add(readGroup());
        if (_query is { } queries && Getters.Level(row, queries) is var readQuery)
            _readKeys += () => Rows.Keys.Queries.Add(readQuery());
        if (_order is { } order && Getters.Number(row, order) is var readOrder)
            _readKeys += () => Rows.Keys.Order.Add(readOrder());
    }

    /// <summary>Reads the cursor's row, and says whether it is used.</summary>
    public bool ReadRow()
    {
        long position = Rows.RowsRead++;
        _readValues();
        if (_readLevel() is not { } level || !ArePresent(_values, position))
        {
            _missing++;
            return false;
        }
        double? weight = _readWeight?.Invoke();
        if (IsZero(weight, position))
        {
            _weightless++;
            return false;
        }
        if (!Rows.Add(position, _values, IndexOf(level, Rows), weight))
            return false;
        _readKeys();
        return true;
    }

    /// <summary>Reports the rows that were left out, and refuses too few.</summary>
    public void Finish()
    {
        string target = Task == VarProTask.Survival ? $"'{_label.Name}' or '{_levels?.Name}'" : $"'{_label.Name}'";
        if (_missing > 0)
            _context.Warnings.Add(Invariant($"{_missing} of {Rows.RowsRead} rows have no value for {target}, and were left out."));
        if (_weightless > 0)
        {
            _context.Warnings.Add(
                Invariant($"{_weightless} of {Rows.RowsRead} rows have weight 0 in '{_weight?.Name}', and were left out.")
            );
        }

        if (Rows.Count < TargetRows.FewestRows)
        {
            throw new VarProException(
                Invariant(
                    $"Only {Rows.Count} of {Rows.RowsRead} rows have a value for {target}{(_weight is null ? "" : " and a positive weight")}. "
                ) + Invariant($"Selection needs at least {TargetRows.FewestRows}: add rows, or check the column.")
            );
        }
        if (Rows.Count < 50)
        {
            _context.Warnings.Add(
                Invariant($"With only {Rows.Count} rows, the selection is unreliable and will miss all but the strongest features.")
            );
        }
    }

    private Action ValueReader(DataViewRow row, double[] values)
    {
        if (values.Length == 0)
            return () => { };
        if (_label.Type is VectorDataViewType)
        {
            ValueGetter<VBuffer<double>> getter = Getters.Numbers(row, _label);
            VBuffer<double> vector = default;
            return () =>
            {
                getter(ref vector);
                vector.CopyTo(values);
            };
        }
        Func<double> number = Getters.Number(row, _label);
        if (_label.Type is KeyDataViewType)
            return () => values[0] = number() is > 0 and var key ? key - 1 : double.NaN;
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
                    + "If it is a quantity, " + OptionHints.Regression + "; else merge classes."
            );
        }

        if (rows.Levels.Count > MostOutputs)
            throw EventCoding.TooManyValues(_levels!.Value.Name, rows.Levels);
        return _levelIndex[level] = rows.Levels.Count - 1;
    }
}
