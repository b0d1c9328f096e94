using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Importance;

/// <summary>
/// The lasso on one set of training rows, solved for ever smaller penalties from warm starts. Coordinate descent runs on
/// the Gram matrix of a working set, which grows until no other term breaks the optimality conditions.
/// </summary>
internal sealed class LassoPath
{
    // The Gram matrix costs the square of this. A path that needs more terms stops there.
    private const int MostTerms = 400;

    private readonly LinearTerm[] _terms;
    private readonly float[] _response,
        _weights,
        _residual,
        _scratch;
    private readonly double[] _gradient;
    private readonly bool[] _isWorking;
    private readonly List<int> _working = [];
    private readonly List<double[]> _gram = [];
    private readonly double[] _beta,
        _workingGradient;
    private readonly double _totalWeight;
    private readonly CancellationToken _cancellation;

    /// <param name="terms">The predictors.</param>
    /// <param name="response">One value per row.</param>
    /// <param name="weights">One per row; zero leaves the row out of training.</param>
    /// <param name="cancellation">Checked between passes over the data.</param>
    public LassoPath(LinearTerm[] terms, float[] response, float[] weights, CancellationToken cancellation)
    {
        (_terms, _response, _weights, _cancellation) = (terms, response, weights, cancellation);
        (_residual, _scratch) = (new float[response.Length], new float[response.Length]);
        (_gradient, _isWorking) = (new double[terms.Length], new bool[terms.Length]);
        (_beta, _workingGradient) = (new double[Math.Min(MostTerms, terms.Length)], new double[Math.Min(MostTerms, terms.Length)]);
        _totalWeight = Dot(weights, null);
        Refresh();
    }

    /// <summary>The response minus the current fit, on all rows.</summary>
    public float[] Residual => _residual;

    public bool IsFull { get; private set; }

    /// <summary>Before any <see cref="Solve"/>, the smallest penalty at which every coefficient is zero.</summary>
    public double LargestGradient()
    {
        double largest = 0;
        foreach (double gradient in _gradient)
            largest = Math.Max(largest, Math.Abs(gradient));
        return largest;
    }

    public double[] Coefficients()
    {
        var coefficients = new double[_terms.Length];
        for (int k = 0; k < _working.Count; k++)
            coefficients[_working[k]] = _beta[k];
        return coefficients;
    }

    /// <summary>Minimises half the weighted mean squared residual plus penalty x the sum of absolute coefficients.</summary>
    public void Solve(double penalty)
    {
        Admit(penalty);
        do
        {
            Descend(penalty);
            Refresh();
        } while (Admit(penalty * 1.02));
    }

    /// <summary>Adds the worst violators only: with correlated terms, most of the others stop violating once these are fitted.</summary>
    [MethodImpl(Jit.Hot)]
    private bool Admit(double threshold)
    {
        var violators = new List<int>();
        for (int term = 0; term < _terms.Length; term++)
        {
            if (!_isWorking[term] && Math.Abs(_gradient[term]) > threshold)
                violators.Add(term);
        }
        violators.Sort(
            (a, b) => Math.Abs(_gradient[a]) == Math.Abs(_gradient[b]) ? a - b : Math.Abs(_gradient[b]).CompareTo(Math.Abs(_gradient[a]))
        );
        int admitted = Math.Min(Math.Min(violators.Count, 16 + _working.Count), _beta.Length - _working.Count);
        IsFull = admitted == 0 && violators.Count > 0;
        for (int i = 0; i < admitted; i++)
        {
            _cancellation.ThrowIfCancellationRequested();
            int term = violators[i],
                k = _working.Count;
            _isWorking[term] = true;
            _working.Add(term);
            _gram.Add(new double[_beta.Length]);
            Array.Clear(_scratch);
            _terms[term].AddTo(_scratch, 1);
            CentreAndWeigh(_scratch);
            for (int other = 0; other <= k; other++)
                _gram[k][other] = _gram[other][k] = _terms[_working[other]].Dot(_scratch) / _totalWeight;
        }
        return admitted > 0;
    }

    [MethodImpl(Jit.Hot)]
    private void Descend(double penalty)
    {
        int count = _working.Count;
        Span<double> gradient = _workingGradient.AsSpan(0, count);
        for (int k = 0; k < count; k++)
            gradient[k] = _gradient[_working[k]];
        double largestStep = double.MaxValue;
        for (int sweep = 0; sweep < 200 && largestStep > 0.002 * penalty; sweep++)
        {
            largestStep = 0;
            for (int k = 0; k < count; k++)
            {
                double[] gram = _gram[k];
                double pull = gradient[k] + gram[k] * _beta[k];
                double next = gram[k] > 1e-6 ? Math.CopySign(Math.Max(Math.Abs(pull) - penalty, 0), pull) / gram[k] : 0;
                double step = next - _beta[k];
                if (step == 0)
                    continue;
                _beta[k] = next;
                for (int other = 0; other < gradient.Length; other++)
                    gradient[other] -= step * gram[other];
                largestStep = Math.Max(largestStep, Math.Abs(step));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Refresh()
    {
        _response.CopyTo(_residual, 0);
        for (int k = 0; k < _working.Count; k++)
        {
            if (_beta[k] != 0)
                _terms[_working[k]].AddTo(_residual, -_beta[k]);
        }
        _residual.CopyTo(_scratch, 0);
        float intercept = CentreAndWeigh(_scratch);
        for (int row = 0; row < _residual.Length; row++)
            _residual[row] -= intercept;
        for (int term = 0; term < _terms.Length; term++)
        {
            _cancellation.ThrowIfCancellationRequested();
            _gradient[term] = _terms[term].Dot(_scratch) / _totalWeight;
        }
    }

    [MethodImpl(Jit.Hot)]
    private float CentreAndWeigh(float[] vector)
    {
        float[] weights = _weights;
        float mean = (float)(Dot(weights, vector) / _totalWeight);
        for (int row = 0; row < vector.Length; row++)
            vector[row] = (vector[row] - mean) * weights[row];
        return mean;
    }

    [MethodImpl(Jit.Hot)]
    private static double Dot(float[] weights, float[]? vector)
    {
        double sum = 0;
        for (int row = 0; row < weights.Length; row++)
            sum += vector is null ? weights[row] : weights[row] * vector[row];
        return sum;
    }
}
