using Microsoft.ML.Data;

namespace VarPro.ML.Cli.Training;

/// <summary>A row of one column, for a custom mapping of a column whose name is known only at run time.</summary>
internal sealed class Holder<T>
    where T : struct
{
    public T Value { get; set; }

    public static SchemaDefinition Named(string name, DataViewType type)
    {
        var schema = SchemaDefinition.Create(typeof(Holder<T>));
        (schema[0].ColumnName, schema[0].ColumnType) = (name, type);
        return schema;
    }
}
