using System.Runtime.CompilerServices;
using VarPro.ML.Support;

namespace VarPro.ML.Input;

/// <summary>The features of a fit. Trees split on columns; rules are released on variables, each one or more columns.</summary>
internal sealed class BinnedTable(int rows, BinnedColumn[] columns, int[] variableOfColumn, int variables)
{
    private int[][]? _columnsOfVariable;
    private LinearTerm[]? _linearTerms;

    public int Rows => rows;

    public BinnedColumn[] Columns => columns;

    public int[] VariableOfColumn => variableOfColumn;

    public int Variables => variables;

    public bool HasSparseColumns { get; } = Array.Exists(columns, column => column.SparseRows is not null);

    /// <summary>Whether its dense columns outnumber its rows, as an array's genes do.</summary>
    public bool HasFewRows => columns.Take(OwnColumns).Count(column => column.SparseRows is null) > rows;

    /// <summary>The columns that trees may be grown on come first. Any after them serve only rules that the user gave.</summary>
    public int OwnColumns { get; init; } = columns.Length;

    /// <summary>The number of variables that have a column of their own.</summary>
    public int UsableVariables => variableOfColumn.Take(OwnColumns).Distinct().Count();

    /// <summary>Example weights with mean 1, all ones when the user gave none.</summary>
    public required float[] Weights { get; init; }

    public required RowUnits Units { get; init; }

    /// <summary>
    /// Makes the last of the own columns again from the labels of some rows alone; null if no column is made from labels.
    /// </summary>
    public Func<Predicate<int>, CancellationToken, BinnedColumn[]>? Encoder { get; init; }

    public VectorPool Vectors { get; init; } = new();

    public LinearTerm[] LinearTerms => _linearTerms ??= LinearTerm.Of(this);

    public VectorPool.Loan Borrow() => Vectors.Borrow(rows);

    /// <summary>A variable's own columns; none if it was set aside.</summary>
    public int[] ColumnsOf(int variable) => (_columnsOfVariable ??= GroupColumns())[variable];

    /// <summary>Writes one row's bins in some of the columns.</summary>
    [MethodImpl(Jit.Hot)]
    public void BinsOf(int row, int[] wanted, byte[] bins)
    {
        for (int place = 0; place < wanted.Length; place++)
            bins[place] = columns[wanted[place]].BinAt(row);
    }

    /// <summary>The weights of some rows, and zero for the others.</summary>
    public float[] WeightsOf(int[] some, VectorPool.Loan? loan = null)
    {
        float[] weights = loan?.Singles() ?? new float[rows];
        foreach (int row in some)
            weights[row] = Weights[row];
        return weights;
    }

    public BinnedTable WithWeights(float[] weights) => With(columns, weights);

    public BinnedTable WithColumns(BinnedColumn[] others) => With(others, Weights);

    /// <summary>A table of some variables' own columns alone. The variables keep their numbers.</summary>
    public BinnedTable Keeping(int[] some)
    {
        int[] kept = [.. some.SelectMany(ColumnsOf)];
        int[] variableOfKept = Array.ConvertAll(kept, column => variableOfColumn[column]);
        return new(rows, Array.ConvertAll(kept, column => columns[column]), variableOfKept, variables) { Weights = Weights, Units = Units };
    }

    /// <summary>A table of some rows alone, which are ascending.</summary>
    public BinnedTable Among(int[] some)
    {
        int[] placeOfRow = Indices.PlacesOf(some, rows);
        float mean = some.Average(row => Weights[row]);
        return new BinnedTable(
            some.Length,
            Array.ConvertAll(columns, column => column.Among(some, placeOfRow)),
            variableOfColumn,
            variables
        )
        {
            OwnColumns = OwnColumns,
            Weights = Array.ConvertAll(some, row => Weights[row] / mean),
            Units = Units.Among(some),
        };
    }

    /// <summary>The table as one split may know it: no label but those of its growing rows has reached a column.</summary>
    public BinnedTable SeenBy(RowSplits splits, int split, CancellationToken cancellation) =>
        TaughtBy(row => splits.IsGrowing(split, row), cancellation);

    /// <summary>The table with its encoded columns made from the labels of some rows, and no row's from its own.</summary>
    public BinnedTable TaughtBy(Predicate<int> teaches, CancellationToken cancellation)
    {
        if (Encoder?.Invoke(teaches, cancellation) is not { } encoded)
            return this;
        BinnedColumn[] copied = [.. columns];
        for (int place = 0, column = OwnColumns - encoded.Length; place < encoded.Length; place++, column++)
            (copied[column] = encoded[place]).Origin = columns[column].Origin;
        return WithColumns(copied);
    }

    /// <summary>Weights for the table's own columns that share each variable's weight equally among its columns.</summary>
    public double[] ShareAmongColumns(Func<int, double> weightOfVariable)
    {
        double[] columnsOf = SumByVariable([.. Enumerable.Repeat(1.0, OwnColumns)]);
        return Array.ConvertAll(variableOfColumn[..OwnColumns], variable => weightOfVariable(variable) / columnsOf[variable]);
    }

    /// <summary>Adds up per-column values by variable.</summary>
    public double[] SumByVariable(double[] byColumn)
    {
        var sums = new double[variables];
        for (int column = 0; column < byColumn.Length; column++)
            sums[variableOfColumn[column]] += byColumn[column];
        return sums;
    }

    private BinnedTable With(BinnedColumn[] others, float[] weights) =>
        new(rows, others, variableOfColumn, variables)
        {
            OwnColumns = OwnColumns,
            Weights = weights,
            Units = Units,
            Encoder = Encoder,
            Vectors = Vectors,
            _columnsOfVariable = _columnsOfVariable,
            _linearTerms = others == columns ? _linearTerms : null,
        };

    private int[][] GroupColumns()
    {
        var groups = new int[variables][];
        Array.Fill(groups, []);
        foreach (IGrouping<int, int> ofVariable in Enumerable.Range(0, OwnColumns).GroupBy(column => variableOfColumn[column]))
            groups[ofVariable.Key] = [.. ofVariable];
        return groups;
    }
}
