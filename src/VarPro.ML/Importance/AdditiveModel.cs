using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>The leading functions of a basis.</summary>
internal sealed record Term(Basis Basis, int Size);

/// <summary>What a term adds to a model.</summary>
/// <param name="Term">The term, at the order that the data favours.</param>
/// <param name="ChiSquare">The score statistic.</param>
/// <param name="Freedom">Its degrees of freedom.</param>
/// <param name="Penalty">Minus the log of the share of the test's level that this order has.</param>
internal sealed record TermTest(Term Term, double ChiSquare, int Freedom, double Penalty)
{
    /// <summary>Minus the log of the p-value, after allowing for the choice of order. It can be negative.</summary>
    public double NegLogP { get; } = Probabilities.NegLogP(ChiSquare, Freedom) - Penalty;
}

/// <summary>A weighted least-squares fit of some terms, held as a Cholesky factor that grows a row at a time. Immutable.</summary>
internal sealed class AdditiveModel
{
    // Binning leaves about this share of a variance unexplained, so a smaller remainder means nothing.
    private const double Unexplained = 1e-3;

    private readonly FactorRow[] _rows;

    public AdditiveModel(Response response)
        : this(response, [], []) { }

    private AdditiveModel(Response response, Term[] terms, FactorRow[] rows)
    {
        Response = response;
        Terms = terms;
        _rows = rows;
    }

    public Response Response { get; }

    public Term[] Terms { get; }

    public int Dimension => _rows.Length;

    private BinnedTable Table => Response.Table;

    /// <summary>The columns that the terms read, in order of entry.</summary>
    public int[] Columns() => [.. Terms.SelectMany(term => term.Basis.Cells.Columns).Distinct()];

    /// <summary>The variables that the terms read, in order of entry.</summary>
    public int[] Variables() => [.. Columns().Select(column => Table.VariableOfColumn[column]).Distinct()];

    public AdditiveModel With(Term term) => new(Response, [.. Terms, term], Extended(term));

    public AdditiveModel With(IEnumerable<Term> terms) => terms.Aggregate(this, (model, term) => model.With(term));

    /// <summary>The same terms, fitted to another response.</summary>
    public AdditiveModel On(Response response) =>
        new AdditiveModel(response).With(
            Terms.Select(term =>
            {
                Basis basis = response.Bases.Like(term.Basis);
                return new Term(basis, Math.Min(term.Size, basis.Size));
            })
        );

    public AdditiveModel Without(Predicate<Term> isDropped)
    {
        int first = Array.FindIndex(Terms, isDropped);
        return first < 0
            ? this
            : new AdditiveModel(Response, Terms[..first], Array.FindAll(_rows, row => row.Term < first)).With(
                Terms.Skip(first).Where(term => !isDropped(term))
            );
    }

    /// <summary>Tests each order of a basis, given this model, and returns the clearest.</summary>
    /// <param name="basis">The basis.</param>
    /// <param name="variances">The residual variances; null for this model's own.</param>
    /// <param name="largestSize">The most functions to try.</param>
    public TermTest Test(Basis basis, double[]? variances = null, int largestSize = int.MaxValue)
    {
        FactorRow[] rows = Extended(new Term(basis, basis.Size));
        variances ??= Variances();
        var best = new TermTest(new Term(basis, 0), 0, 0, Math.Log(2) * (basis.Orders.Length + 1));
        double chiSquare = 0;
        for (int place = 0, next = Dimension; place < basis.Orders.Length && basis.Orders[place] <= largestSize; place++)
        {
            for (; next < rows.Length && rows[next].Function < basis.Orders[place]; next++)
                chiSquare += rows[next].ChiSquare(variances);
            // The orders share the level as a half, a quarter and so on, and the last takes what is left.
            double penalty = Math.Log(2) * Math.Min(place + 1, basis.Orders.Length - 1);
            var test = new TermTest(new Term(basis, basis.Orders[place]), chiSquare, (next - Dimension) * variances.Length, penalty);
            best = test.NegLogP > best.NegLogP ? test : best;
        }
        return best;
    }

    /// <summary>The test with a sandwich variance where that is larger, as with row groups, rare values and uneven noise.</summary>
    public TermTest Robust(TermTest test)
    {
        if (test.Freedom == 0)
            return test;
        (double inflation, double units) = Sandwich.Of(this, With(test.Term), noise: this);
        double chiSquare = test.ChiSquare / inflation;

        // A variance that is taken over few groups is itself unsure. This turns Student's t into a normal deviate.
        if (!Table.Units.AreSingleRows)
            chiSquare = (units - 1.5) * Math.Log(1 + chiSquare / (units - 1));
        var robust = new TermTest(test.Term, chiSquare, test.Freedom, test.Penalty);

        // The order was chosen by the plain variance, which favours curves that follow a few rows or the groups' noise.
        return
            test.Term.Size > test.Term.Basis.Orders[0]
            && Robust(Test(test.Term.Basis, largestSize: test.Term.Basis.Orders[0])) is var plain
            && plain.NegLogP > robust.NegLogP
            ? plain
            : robust;
    }

    /// <summary>Twice the log-likelihood that the model gains over the mean, at the given residual variances.</summary>
    public double ChiSquare(double[] variances) => _rows.Sum(row => row.ChiSquare(variances));

    /// <summary>Each output's residual variance, scaled for uneven weights.</summary>
    public double[] Variances()
    {
        if (Response.KnownVariance is { } known)
            return [known];
        double[] variances = [.. Response.TotalSquares];
        for (int output = 0; output < variances.Length; output++)
        {
            foreach (FactorRow row in _rows)
                variances[output] -= row.Effects[output] * row.Effects[output];
            variances[output] = Math.Max(variances[output], Unexplained * Response.TotalSquares[output] + 1e-30);
            variances[output] *= Response.DesignEffects[output] / Math.Max(1, Table.Rows - 1 - Dimension);
        }
        return variances;
    }

    public float[][] Fitted(VectorPool.Loan loan) =>
        Array.ConvertAll(Indices.Upto(Response.Values.Length), output =>
        {
            float[] fitted = loan.Singles();
            WriteFitted(output, fitted);
            return fitted;
        });

    public float[][] Residuals(VectorPool.Loan loan)
    {
        float[][] residuals = Array.ConvertAll(Response.Values, loan.CopyOf);
        float[] fitted = loan.Singles();
        for (int output = 0; output < residuals.Length; output++)
        {
            WriteFitted(output, fitted);
            Kernels.AddTo(residuals[output], fitted, -1);
        }
        return residuals;
    }

    [MethodImpl(Jit.Hot)]
    public void WriteFitted(int output, Span<float> fitted)
    {
        var solved = new double[Dimension];
        var coefficients = new double[Terms.Length][];
        for (int i = Dimension - 1; i >= 0; i--)
        {
            FactorRow row = _rows[i];
            double coefficient = (row.Effects[output] - solved[i]) / row.Factor[i];
            for (int earlier = 0; earlier < i; earlier++)
                solved[earlier] += row.Factor[earlier] * coefficient;
            (coefficients[row.Term] ??= new double[row.Function + 1])[row.Function] = coefficient;
        }
        fitted.Clear();
        float constant = 0;
        for (int term = 0; term < Terms.Length; term++)
            constant += Terms[term].Basis.AddTo(fitted, coefficients[term]);
        Kernels.Shift(fitted, constant);
    }

    [MethodImpl(Jit.Hot)]
    private FactorRow[] Extended(Term term)
    {
        var products = new float[Dimension][];
        for (int i = 0; i < products.Length; i++)
        {
            int chunk = _rows[i].Function / Kernels.Lanes;
            bool asBefore = i > 0 && _rows[i - 1].Term == _rows[i].Term && _rows[i - 1].Function / Kernels.Lanes == chunk;
            products[i] = asBefore ? products[i - 1] : term.Basis.Products(Terms[_rows[i].Term].Basis, chunk);
        }

        double[][] moments = Response.Moments(term.Basis);
        var rows = new List<FactorRow>(_rows);
        List<double[]> factors = rows.ConvertAll(row => row.Factor);
        double[][] effectsOf = Array.ConvertAll(moments, _ => new double[Dimension + term.Size]);
        for (int i = 0; i < Dimension; i++)
        {
            for (int output = 0; output < effectsOf.Length; output++)
                effectsOf[output][i] = _rows[i].Effects[output];
        }
        for (int function = 0; function < term.Size; function++)
        {
            // A basis's own functions are orthogonal to each other, and each has a length of 1.
            var factor = new double[rows.Count + 1];
            for (int i = 0; i < products.Length; i++)
                factor[i] = products[i][function * Kernels.Lanes + rows[i].Function % Kernels.Lanes];
            factor[^1] = 1;

            // A function with next to none of its variance left lies in the model already.
            if (Cholesky.NextRow(factors, factor) < Unexplained)
                continue;
            factors.Add(factor);
            var effects = new double[moments.Length];
            for (int output = 0; output < effects.Length; output++)
            {
                double earlier = Kernels.Dot(factor, effectsOf[output], rows.Count);
                effectsOf[output][rows.Count] = effects[output] = (moments[output][function] - earlier) / factor[^1];
            }
            rows.Add(new FactorRow(Terms.Length, function, factor, effects));
        }
        return [.. rows];
    }

    /// <summary>One function's row of the factor, and each output's coordinate along what it adds to the rows before.</summary>
    private sealed record FactorRow(int Term, int Function, double[] Factor, double[] Effects)
    {
        public double ChiSquare(double[] variances)
        {
            double sum = 0;
            for (int output = 0; output < variances.Length; output++)
                sum += Effects[output] * Effects[output] / variances[output];
            return sum;
        }
    }
}
