from cutclust._native.types cimport weight_t
from cutclust.flow._push cimport PushRelabel


cdef int balance(PushRelabel network, weight_t* flows) except -1 nogil
