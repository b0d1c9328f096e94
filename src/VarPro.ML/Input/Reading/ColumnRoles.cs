using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;
using static Microsoft.ML.SchemaShape.Column;

namespace VarPro.ML.Input;

/// <summary>Which columns a selection reads, and the check that a schema has them in usable types.</summary>
/// <param name="Features">One vector whose slots are scored, or the columns to score whole.</param>
/// <param name="Output">The reduced vector's name; null when whole columns are scored.</param>
/// <param name="Label">The label's name.</param>
/// <param name="Options">Checked options.</param>
internal sealed record ColumnRoles(string[] Features, string? Output, string Label, VarProOptions Options)
{
    /// <summary>The vector that the kept whole columns are encoded as; null if they are not.</summary>
    public string? Encoded { get; init; }

    /// <summary>Whether a constant takes the place of each dropped column, for later steps that name it.</summary>
    public bool Masks { get; init; }

    public bool ScoresSlots => Output is not null;

    /// <summary>The column that the target's values come from.</summary>
    public string TargetColumn => Options.Target.Kind is TargetKind.Predictions or TargetKind.Trainer ? Options.Target.Column! : Label;

    /// <summary>Of whole columns, those that were neither offered nor given a role.</summary>
    public IEnumerable<string> UnusedIn(DataViewSchema schema)
    {
        string?[] helpers = [Options.ExampleWeightColumnName, Options.RowGroupColumnName, Options.OrderColumnName, Options.QueryColumnName];
        HashSet<string?> used = [Label, Options.Target.Column, .. helpers, .. Features];
        return ScoresSlots ? [] : schema.Where(column => !column.IsHidden && !used.Contains(column.Name)).Select(column => column.Name);
    }

    public void Check(SchemaShape schema) =>
        Check(schema.Select(column => new Shape(column.Name, column.ItemType, column.IsKey, column.Kind)));

    public void Check(DataViewSchema schema) =>
        Check(
            schema
                .Where(column => !column.IsHidden)
                .Select(column => new Shape(
                    column.Name,
                    Getters.ItemType(column.Type),
                    Getters.ItemType(column.Type) is KeyDataViewType,
                    column.Type switch
                    {
                        VectorDataViewType vector => vector.IsKnownSize ? VectorKind.Vector : VectorKind.VariableVector,
                        _ => VectorKind.Scalar,
                    }
                ))
        );

    private void Check(IEnumerable<Shape> shapes)
    {
        Dictionary<string, Shape> schema = shapes.ToDictionary(shape => shape.Name);
        var roles = new Dictionary<string, string>();
        foreach (string name in Features)
        {
            Shape feature = Find("feature", name);
            Require(
                feature.Kind != VectorKind.VariableVector,
                feature,
                "Give it a fixed length, for example with [VectorType(n)] or FeaturizeText."
            );
            if (ScoresSlots)
            {
                Require(
                    feature.Kind == VectorKind.Vector
                        && !feature.IsKey
                        && (feature.Item == NumberDataViewType.Single || feature.Item == NumberDataViewType.Double),
                    feature,
                    "Selecting slots needs a vector of Single or Double: use Concatenate or ConvertType, "
                        + "or pass a list of columns to select whole columns."
                );
            }
            Require(
                feature.IsNumber || feature.IsScalarValue,
                feature,
                "Use numbers, Booleans, dates, text, keys or a vector of numbers, or leave the column out."
            );
        }

        VarProTarget target = Options.Target;
        if (target.Kind != TargetKind.Trainer)
        {
            Shape label = Find(
                target.Kind == TargetKind.Predictions ? "prediction"
                    : target.IsSurvival ? "time"
                    : "label",
                TargetColumn
            );
            bool takesClasses =
                target.Kind == TargetKind.Class || (target.Kind == TargetKind.Label && Options.Task != VarProTask.Regression);
            bool takesVector =
                target.Kind == TargetKind.Predictions || (target.Kind == TargetKind.Label && Options.Task != VarProTask.Classification);
            Require(
                label.Kind == VectorKind.Scalar || (takesVector && label is { Kind: VectorKind.Vector, IsNumber: true }),
                label,
                "Use a column with one value a row."
            );
            Require(
                label.IsNumber || (Options.QueryColumnName is not null ? label.IsKey : takesClasses && label.IsScalarValue),
                label,
                "This task needs numbers: convert the column, or " + OptionHints.Classification + "."
            );
        }
        if (target.IsSurvival && Find("event", target.Column!) is var events)
            Require(events.IsScalarValue, events, "Use a column with one value a row, such as 0 or 1.");
        if (Options.ExampleWeightColumnName is { } weightName && Find("weight", weightName) is var weight)
            Require(weight is { Kind: VectorKind.Scalar, IsNumber: true }, weight, "Weights must be numbers, one a row.");
        if (Options.RowGroupColumnName is { } groupName && Find("row group", groupName) is var group)
            Require(group.IsScalarValue, group, "Use a column with one id a row.");

        // A query column can be the row group too, and a time can be a feature.
        if (
            Options.QueryColumnName is { } queryName
            && Find("query", queryName, mayHaveTwoRoles: queryName == Options.RowGroupColumnName) is var query
        )
        {
            Require(query.IsScalarValue, query, "Use a column with one id a row.");
        }

        if (Options.OrderColumnName is { } orderName && Find("order", orderName, mayHaveTwoRoles: true) is var order)
            Require(order is { Kind: VectorKind.Scalar, IsNumber: true }, order, "Order the rows by numbers or dates.");

        Shape Find(string role, string name, bool mayHaveTwoRoles = false)
        {
            if (!schema.TryGetValue(name, out Shape? shape))
                throw new VarProException($"There is no {role} column '{name}'. {NameHints.For(name, schema.Keys)}");
            if (!roles.TryAdd(name, role) && !mayHaveTwoRoles)
            {
                throw new VarProException(
                    $"The column '{name}' is named as a {roles[name]} column and again as a {role} column. Name it once."
                );
            }

            return shape;
        }

        void Require(bool usable, Shape shape, Message mend)
        {
            if (!usable)
                throw new VarProException($"The {roles[shape.Name]} column '{shape.Name}' is {shape}. " + mend);
        }
    }

    private sealed record Shape(string Name, DataViewType Item, bool IsKey, VectorKind Kind)
    {
        public bool IsNumber => !IsKey && Getters.IsNumber(Item);

        public bool IsScalarValue => Kind == VectorKind.Scalar && (IsKey || IsNumber || Item is TextDataViewType);

        public override string ToString() =>
            (
                Kind == VectorKind.Scalar ? "of type "
                : Kind == VectorKind.Vector ? "a vector of "
                : "a variable-length vector of "
            ) + (IsKey ? "Key" : Item.ToString());
    }
}
