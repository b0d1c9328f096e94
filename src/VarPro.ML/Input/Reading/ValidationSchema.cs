using Microsoft.ML;
using Microsoft.ML.Data;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>Checks that a column of the validation rows means what it does in the training rows.</summary>
internal static class ValidationSchema
{
    public static bool Has(DataViewSchema validation, DataViewSchema.Column column) => Difference(validation, column) is null;

    public static void Require(DataViewSchema validation, DataViewSchema.Column column)
    {
        if (Difference(validation, column) is { } difference)
        {
            throw new VarProException(
                $"In the validation rows, the column '{column.Name}' {difference}. "
                    + "Load them as the training rows were, and pass them through the same fitted steps that come before the selection."
            );
        }
    }

    private static string? Difference(DataViewSchema validation, DataViewSchema.Column column)
    {
        if (validation.GetColumnOrNull(column.Name) is not { } other)
            return "is missing";
        if (!other.Type.Equals(column.Type))
            return $"is {other.Type}, and not {column.Type}";
        string kind = column.Type is VectorDataViewType ? "SlotNames" : "KeyValues";
        if (column.Type is VectorDataViewType { Size: > InputVariable.MostSlots })
            return null;
        return Getters.Names(column, kind).Zip(Getters.Names(other, kind)).FirstOrDefault(pair => pair.First != pair.Second)
            is ({ } trained, { } others)
            ? $"has '{others}' where the training rows have '{trained}'"
            : null;
    }
}
